using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>Deletes footage for its age or for the size limit. While the index is behind, it deletes nothing.</summary>
internal sealed class FootageExpiry(
    Volume volume,
    Indexer indexer,
    IndexReader index,
    RecentChanges changes,
    JournalFile journal,
    ActivityLoop activityLoop,
    Eraser eraser,
    KeepMarks marks,
    ArchiveClock archiveClock,
    LiveConfig config)
{
    // An alert that begins later may claim a file as its pre-capture, and is heard of a little after it begins.
    private const long GraceUs = Us.Minute;

    // Gaps can be looked up for this long, even where no footage is left around them.
    private const int JournalDays = 30;

    /// <summary>Returns false if the index was behind.</summary>
    public async Task<bool> DeleteOverLimitAsync(CancellationToken ct)
    {
        if (config.Current.Storage.MaxGb is not { } maxGb)
            return true;
        if (indexer.CurrentVolume is not { } volumeId)
            return false;
        var overBytes = await index.SizeBytesAsync(volumeId, ct) + changes.OpenFiles.Sum(file => file.Snapshot()?.SizeBytes ?? 0)
            - (long)(maxGb * SpaceGuard.Gigabyte);
        if (overBytes > 0 && marks.Load())
            eraser.DeleteOldest(overBytes);
        return true;
    }

    /// <summary>Returns false if the index was behind.</summary>
    public async Task<bool> DeleteExpiredAsync(CancellationToken ct)
    {
        // Read first: whatever had been saved by now is in the index if that is current after.
        var cameras = config.Current.Cameras
            .Select(camera => (camera.Key, camera.Value.Record, activityLoop.UnsettledFromUs(camera.Key)))
            .ToList();
        if (indexer.CurrentVolume is not { } volumeId)
            return false;
        if (!marks.Load())
            return true;

        var ages = archiveClock.Read();
        var hours = (await index.HoursAsync(ct)).Where(hour => hour.Volume == volumeId).ToList();
        foreach (var (camera, record, unsettledUs) in cameras)
        {
            var candidates = hours.Where(hour => hour.Key.Camera == camera && hour.SizeBytes > 0
                && ages.DaysSince(hour.Key.StartUs) > RetentionRule.ShortestDays(record));
            foreach (var hour in candidates)
            {
                var expired = await ExpiredAsync(hour, record, ages, Math.Min(unsettledUs, ages.NowUs - GraceUs), ct);
                if (expired.Count > 0 && !indexer.Knows(volumeId))
                    return false;
                expired.ForEach(file => eraser.Delete(file.Key, file.EndUs));
            }
        }

        DeleteOldJournals(hours, ages);
        return true;
    }

    private async Task<List<Recording>> ExpiredAsync(
        IndexedHour indexed, RecordConfig record, Ages ages, long settledUs, CancellationToken ct)
    {
        var hour = indexed.Key;
        var beforeUs = Microseconds.FromSeconds(Math.Max(record.Alerts.PreCapture, record.Detections.PreCapture));
        var afterUs = Microseconds.FromSeconds(Math.Max(record.Alerts.PostCapture, record.Detections.PostCapture));
        var files = await index.RecordingsAsync(indexed.Volume, hour.Camera, hour.StartUs, hour.EndUs, ct);
        var activity = await index.ActivityAsync(
            hour.Camera, hour.StartUs - afterUs, hour.EndUs + RecordingKey.LongestUs + beforeUs, ct);
        return files.FindAll(file => file.Key.Hour == hour
            && file.EndUs + beforeUs < settledUs
            && ages.DaysSince(file.EndUs) > RetentionRule.DaysToKeep(record, activity, file.StartUs, file.EndUs));
    }

    private void DeleteOldJournals(List<IndexedHour> hours, Ages ages)
    {
        // A file's pre- and post-capture reach into the hours on either side.
        var needed = hours.Where(hour => hour.SizeBytes > 0)
            .SelectMany(_ => (long[])[-Us.Hour, 0, Us.Hour], (hour, us) => hour.Key with { StartUs = hour.Key.StartUs + us })
            .ToHashSet();
        foreach (var hour in volume.Cameras().SelectMany(camera => volume.HoursOf(camera)).Except(needed).ToList())
        {
            if (ages.DaysSince(hour.EndUs) < JournalDays)
                continue;
            File.Delete(journal.PathOf(hour));
            changes.Touched(hour);
            foreach (var folder in (string[])[volume.PathOf(hour), Path.GetDirectoryName(volume.PathOf(hour))!])
            {
                if (!Directory.EnumerateFileSystemEntries(folder).Any())
                    Directory.Delete(folder);
            }
        }
    }
}
