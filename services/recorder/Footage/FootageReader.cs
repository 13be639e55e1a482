using Egret.Config;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Storage;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Footage;

/// <summary>The footage of a range.</summary>
/// <param name="EndUs">The range's end, or less if that is still being recorded.</param>
/// <param name="Lacking">Says what is left out because its recorder is away, if anything is.</param>
internal sealed record Selection(IReadOnlyList<Excerpt> Excerpts, long StartUs, long EndUs, string? Lacking = null);

/// <summary>Checks ranges, and finds and reads their footage.</summary>
internal sealed partial class FootageReader(
    FootageLocator locator, Volume volume, DamageCheck check, LiveConfig config, ILogger<FootageReader> logger)
{
    // The longest day, when summer time ends.
    public const long LongestReadUs = 25 * Us.Hour;
    public const long LongestListUs = 31 * Us.Day;

    // Sound may be written a little after the picture of the same moment.
    private const long SoundLagUs = 1_500_000;
    private const int MostTablesHeld = 128;
    private const int MostTries = 5;
    private static readonly long LatestUs = Microseconds.FromUtc(new(9000, 1, 1, 0, 0, 0, TimeSpan.Zero));

    /// <summary>
    /// For work that sends nothing until it is done. A file that fails while it is read is left out of the next try.
    /// </summary>
    public static async Task<T> PastDamageAsync<T>(Func<Task<T>> work)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                return await work();
            }
            catch (UnreadableRecordingException) when (tries < MostTries)
            {
                // The file is under suspicion now.
            }
        }
    }

    /// <summary>A camera that has left the config is known for as long as it has footage.</summary>
    public void CheckCamera(string camera)
    {
        if (!config.Current.Cameras.ContainsKey(camera) && !locator.WasElsewhere(camera)
            && !(Volume.IsCameraName(camera) && Directory.Exists(volume.PathOf(camera))))
        {
            throw Refusal.NotFound($"There is no camera named '{camera}'.");
        }
    }

    public void Check(FootageRange? range, long longestUs)
    {
        CheckCamera(range?.Camera ?? "");
        if (range!.StartUs < 0 || range.EndUs > LatestUs)
            throw Refusal.Invalid("A time is out of range. Give seconds since 1970.");
        if (range.EndUs < range.StartUs)
            throw Refusal.Invalid("The end is before the start.");
        if (range.EndUs - range.StartUs > longestUs)
        {
            var limit = longestUs == LongestListUs ? $"{longestUs / Us.Day} days" : $"{longestUs / Us.Hour} hours";
            throw Refusal.Invalid($"The range is longer than the maximum of {limit}. Ask for it in parts.");
        }
    }

    /// <param name="settled">Leaves out the newest moment, so that asking again for the selection's end gives the same.</param>
    /// <param name="run">When set, no other run is looked at.</param>
    public async Task<Selection> SelectAsync(FootageRange range, bool settled, long? run, CancellationToken ct)
    {
        Check(range, LongestReadUs);
        var (startUs, endUs) = (range.StartUs, settled ? range.EndUs : range.EndUs + 1);
        if (endUs == startUs)
            throw Refusal.Invalid("The end is the same as the start.");
        var (files, unavailable) = await locator.FindAsync(range.Camera, startUs, endUs, ct);
        var lacking = unavailable is [var first, ..]
            ? $"The footage of {Refusal.Time(first.StartUs)} is unavailable until the recorder {first.Recorder} is back."
            : null;
        if (settled && files.MaxBy(file => file.EndUs) is { OpenTable: not null, Totals: var open })
            endUs = Math.Min(endUs, open.FirstDecodeUs + open.DurationUs - (open.AudioFrames > 0 ? SoundLagUs : 0));
        files.RemoveAll(file => endUs <= startUs || !file.Overlaps(startUs, endUs) || file.Key.Run != (run ?? file.Key.Run));
        files = Overlaps.Remove(files, startUs, endUs, SamplesOf);
        if (files.Count == 0 && lacking is not null)
            throw Refusal.Unavailable(lacking);
        if (files.Count == 0)
            throw Refusal.NotFound($"{range.Camera} has no footage from {Refusal.Time(startUs)} to {Refusal.Time(range.EndUs)}.");

        return new([.. files.Select(ExcerptOf)], startUs, endUs, lacking);

        Excerpt ExcerptOf(Recording file)
        {
            if (file.StartUs < startUs || file.EndUs > endUs || file.Trimmed)
            {
                return Excerpt.Of(
                    file,
                    Excerpt.Cut(SamplesOf(file), startUs, file.Trimmed ? Math.Min(file.EndUs, endUs) : endUs));
            }

            IReadOnlyList<Sample>? held = null;
            return new(file, file.Totals, files.Count > MostTablesHeld ? () => SamplesOf(file) : () => held ??= SamplesOf(file));
        }
    }

    /// <summary>Reads neighbours together.</summary>
    public IEnumerable<(Sample Sample, ReadOnlyMemory<byte> Data)> Read(Recording recording, IEnumerable<Sample> wanted)
    {
        List<Sample> samples = [.. wanted];
        using var file = Guarded(recording, source => source.Open(recording.FileKey));
        for (int first = 0, next = 1; first < samples.Count; first = next++)
        {
            var offset = samples[first].Offset;
            while (next < samples.Count && samples[next].Offset + samples[next].Size - offset <= file.BlockBytes)
                next++;
            var length = (int)(samples[next - 1].Offset + samples[next - 1].Size - offset);
            var block = Guarded(recording, _ => file.Read(offset, length));
            if (block.Length != length)
                throw Changed(recording);
            for (var i = first; i < next; i++)
                yield return (samples[i], block.Slice((int)(samples[i].Offset - offset), samples[i].Size));
        }
    }

    private IReadOnlyList<Sample> SamplesOf(Recording file) => (file.Remains ?? file.OpenTable)?.Samples
        ?? (Guarded(file, source => source.TableOf(file.Key))?.Samples is { } samples
            && samples.Count == file.Totals.Frames + file.Totals.AudioFrames ? samples : throw Changed(file));

    private T Guarded<T>(Recording file, Func<IRecordingSource, T> read)
    {
        try
        {
            return read(file.Source ?? new FolderRecordingSource(volume));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Changed(file);
        }
    }

    private UnreadableRecordingException Changed(Recording file)
    {
        check.Suspect(file.FileKey);
        LogUnreadable(logger, file.Key.Camera, Refusal.Time(file.StartUs));
        return new($"The recording of {Refusal.Time(file.StartUs)} was deleted or cannot be read. Try again.");
    }

    [LoggerMessage(LogLevel.Warning, "The recording of {Camera} at {Time} was deleted, or failed, while it was being read.")]
    private static partial void LogUnreadable(ILogger logger, string camera, string time);
}

internal sealed class UnreadableRecordingException(string why) : RpcException(new(StatusCode.Unavailable, why));
