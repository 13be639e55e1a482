using System.Text.Json;
using Egret.Contracts;
using Egret.Recorder.Storage;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Retention;

internal sealed record ClockJump(long FromUs, long ToUs);

/// <summary>How old things are, not counting time that the clock skipped.</summary>
internal sealed record Ages(long NowUs, IReadOnlyList<ClockJump> Jumps)
{
    // The time before a jump is known only to the last save, and footage is newer than that.
    private const long SlackUs = Us.Hour;

    public double DaysSince(long us) => (double)(NowUs - us - (Jumps.Count == 0 ? 0 : SkippedSince(us))) / Us.Day;

    private long SkippedSince(long us) => Jumps
        .Where(jump => us <= jump.FromUs + SlackUs && jump.ToUs <= NowUs)
        .Sum(jump => Math.Max(0, jump.ToUs - Math.Max(jump.FromUs, us)));
}

/// <summary>Notices when the clock leaps ahead, and remembers it in <c>clock.json</c>, so that a leap ages nothing.</summary>
internal sealed partial class ArchiveClock(Volume volume, Disk disk, TimeProvider clock, ILogger<ArchiveClock> logger)
{
    private const long LargestStepUs = Us.Hour;

    // While Egret is not running, a leap cannot be told from time passing. A longer absence is taken for a leap.
    private const long LongestAbsenceUs = 7 * Us.Day;
    private const long SaveIntervalUs = 10 * Us.Minute;
    private const int MostJumps = 100;
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    private readonly Lock gate = new();
    private Ages? last;
    private long lastTimestamp;
    private long? loadedVolume;
    private Ages? saved;

    private string Path => volume.PathOf("clock.json");

    public Ages Read()
    {
        lock (gate)
        {
            var (nowUs, timestamp, volumeId) = (clock.NowUs(), clock.GetTimestamp(), volume.FindId());
            var running = last is not null && volumeId == loadedVolume;
            var (expectedUs, jumps) = running
                ? last! with { NowUs = last.NowUs + (long)clock.GetElapsedTime(lastTimestamp, timestamp).TotalMicroseconds }
                : Load(nowUs);
            if (nowUs - expectedUs > (running ? LargestStepUs : LongestAbsenceUs))
            {
                LogJump(logger, Microseconds.ToUtc(expectedUs), Microseconds.ToUtc(nowUs));
                jumps = [.. jumps.TakeLast(MostJumps - 1), new(expectedUs, nowUs)];
            }

            (last, lastTimestamp, loadedVolume) = (new(nowUs, jumps), timestamp, volumeId);
            if (saved?.Jumps != jumps || Math.Abs(nowUs - saved.NowUs) > SaveIntervalUs)
                Save(last);
            return last;
        }
    }

    private Ages Load(long nowUs)
    {
        try
        {
            if (JsonSerializer.Deserialize<Ages>(File.ReadAllText(Path), Json) is { Jumps: not null } ages)
                return ages;
        }
        catch (Exception error) when (error is JsonException || Disk.IsMissing(error))
        {
            // Then the folders tell when Egret last ran, leaving out those that this process may have made.
        }

        var lastHour = volume.Cameras()
            .SelectMany(camera => volume.HoursOf(camera, newestFirst: true).Where(hour => hour.EndUs < nowUs - Us.Day).Take(1))
            .Max(hour => (long?)hour.EndUs);
        return new(lastHour ?? nowUs, []);
    }

    private void Save(Ages ages)
    {
        try
        {
            disk.Replace(Path, JsonSerializer.Serialize(ages, Json));
            saved = ages;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // It is tried again at the next reading. An old time on the disk can only make footage seem younger.
        }
    }

    [LoggerMessage(
        LogLevel.Warning, "The clock went from {From:u} to {To:u}. That time does not count towards the age of footage.")]
    private static partial void LogJump(ILogger logger, DateTimeOffset from, DateTimeOffset to);
}
