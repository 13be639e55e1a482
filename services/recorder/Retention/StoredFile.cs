using System.Numerics;
using Egret.Contracts;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>The files of one camera's hour, oldest first.</summary>
internal sealed record StoredHour(HourKey Key, StoredFile[] Files)
{
    public long SizeBytes { get; } = Files.Sum(file => file.SizeBytes);
}

/// <summary>
/// What retention knows of one recording. It does not depend on the config, and it is small, since all are held in memory.
/// </summary>
internal readonly record struct StoredFile(
    long StartUs,
    long Run,
    long SizeBytes,
    int LengthUs,
    bool Unanalysed = false,
    bool Motion = false,
    bool Objects = false,
    IncidentDistance Detection = default,
    IncidentDistance Alert = default)
{
    // A run's first and last second are often not looked at.
    private const int ToleratedUnanalysedSeconds = 3;

    public long EndUs => StartUs + LengthUs;

    /// <param name="activity">Of the files' own time, and an hour on either side.</param>
    public static StoredFile[] Of(IEnumerable<(RecordingKey Key, long EndUs, long SizeBytes)> files, Activity activity)
    {
        var (detections, alerts) = (SecondsOf(activity, minute => minute.Detection), SecondsOf(activity, minute => minute.Alert));
        return [.. files.Select(file => Describe(file.Key, file.EndUs, file.SizeBytes))];

        StoredFile Describe(RecordingKey key, long endUs, long sizeBytes)
        {
            endUs = Math.Clamp(endUs, key.StartUs + 1, key.StartUs + RecordingKey.LongestUs);
            int Seconds(Func<ActivityMinute, long> kind) => activity.Seconds(kind, key.StartUs, endUs);
            var objects = Seconds(minute => minute.Objects) > 0;
            return new(
                key.StartUs,
                key.Run,
                sizeBytes,
                (int)(endUs - key.StartUs),
                Seconds(minute => ~minute.Analysed) > ToleratedUnanalysedSeconds || Seconds(minute => minute.Analysed) == 0,
                objects || Seconds(minute => minute.Motion) > 0,
                objects,
                IncidentDistance.Of(detections, key.StartUs, endUs),
                IncidentDistance.Of(alerts, key.StartUs, endUs));
        }
    }

    /// <summary>The start of each second of this kind, in order.</summary>
    private static List<long> SecondsOf(Activity activity, Func<ActivityMinute, long> kind)
    {
        List<long> seconds = [];
        foreach (var minute in activity.Minutes)
        {
            for (var left = kind(minute); left != 0; left &= left - 1)
                seconds.Add(minute.StartUs + (BitOperations.TrailingZeroCount(left) * Us.Second));
        }

        seconds.Sort();
        return seconds;
    }
}

/// <summary>How near a file is to the incidents of one severity. The default is far from any.</summary>
internal readonly record struct IncidentDistance
{
    // Longer than any pre- or post-capture. The fields count down from it, so that 0 means far.
    private const int FarSeconds = 4000;

    private readonly short nearBefore;
    private readonly short nearAfter;

    /// <param name="sinceSeconds">From the end of the last one to the file's start; negative if it reaches into the file.</param>
    /// <param name="untilSeconds">From the file's end to the start of the next.</param>
    public IncidentDistance(long sinceSeconds, long untilSeconds) => (nearBefore, nearAfter) = (
        (short)(FarSeconds - Math.Clamp(sinceSeconds, -1, FarSeconds)),
        (short)(FarSeconds - Math.Clamp(untilSeconds, 0, FarSeconds)));

    /// <param name="seconds">The start of each second of an incident, in order.</param>
    public static IncidentDistance Of(List<long> seconds, long startUs, long endUs)
    {
        var next = seconds.BinarySearch(endUs) is var found && found < 0 ? ~found : found;
        return new(
            next > 0 ? Us.Floor(startUs - seconds[next - 1] - Us.Second, Us.Second) / Us.Second : FarSeconds,
            next < seconds.Count ? (seconds[next] - endUs) / Us.Second : FarSeconds);
    }

    /// <summary>Whether the file holds any of an incident, or of its pre- or post-capture.</summary>
    public bool IsWithin(IncidentRetentionRule rule) =>
        FarSeconds - nearBefore < rule.PostCaptureSeconds || FarSeconds - nearAfter < rule.PreCaptureSeconds;
}
