using System.Collections.Concurrent;
using Egret.Contracts;
using Egret.Platform.Sharing;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Journal;

/// <summary>
/// Gives each camera its <see cref="CameraGapTracker"/>, which takes up from what the files say of the last process.
/// </summary>
internal sealed class GapLog(Volume volume, HourJournalFile journal, RecentChanges changes, TimeProvider clock)
{
    private readonly ConcurrentDictionary<string, CameraGapTracker> trackers = new();

    public CameraGapTracker Of(string camera, Predecessor earlier = default) => trackers.GetOrAdd(camera, _ => new(
        earlier.IsOther ? GapSince(earlier) : GapSinceLastProcess(camera),
        (gap, us) => Save(HourKey.At(camera, us), gap),
        clock));

    /// <summary>From now on, the camera's gaps are another recorder's to note.</summary>
    public void HandOver(string camera)
    {
        if (trackers.TryRemove(camera, out var tracker))
            tracker.Close();
    }

    public CameraGapTracker? Find(string camera) => trackers.GetValueOrDefault(camera);

    private bool Save(HourKey hour, Gap gap)
    {
        var saved = journal.TryAppend(hour, new(Gap: gap));
        if (saved)
            changes.Touched(hour);
        return saved;
    }

    private Gap? GapSinceLastProcess(string camera)
    {
        try
        {
            Gap? gap = null;
            foreach (var hour in volume.HoursOf(camera, newestFirst: true).Where(hour => hour.StartUs <= clock.NowUs()))
            {
                gap ??= journal.Read(hour).LastOrDefault(line => line.Gap is { Cause: not GapCause.FootageDamaged })?.Gap;
                var footageEndUs = Enumerable.Reverse(volume.RecordingsIn(hour))
                    .Select(key => RecordingReader.Read(volume.PathOf(key)).Table?.EndUs)
                    .FirstOrDefault(endUs => endUs is not null);
                if (gap is not null && !(footageEndUs > gap.EndUs))
                    return gap.Cause is GapCause.EgretStopped or GapCause.Reconfigured ? gap : StoppedAt(gap.EndUs);
                if (footageEndUs is { } endUs)
                    return StoppedAt(endUs);
            }
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // Recording matters more than the label of the gap before it, and its first write reports the disk.
        }

        return null;
    }

    // It may not have written its last moments. What it did write is taken out of the gap when that is listed.
    private static Gap? GapSince(Predecessor earlier) => earlier.LostUs - (2 * Us.Second) is { } us
        ? new(us, us, GapCause.EgretStopped, "The camera's recorder had stopped.")
        : null;

    private static Gap StoppedAt(long us) => new(us, us, GapCause.EgretStopped, CameraGapTracker.Stopped);
}
