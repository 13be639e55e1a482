using System.Collections.Concurrent;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Egret.Store;

namespace Egret.Recorder.Retention;

/// <summary>
/// Every closed file on the volume, with what went on in it. The folders and journals are the truth. The index only saves
/// reading them where it agrees, so footage is deleted in the right order even on a disk too full for the index.
/// </summary>
internal sealed class Inventory(
    Volume volume, HourJournalFile journal, IndexReader index, RecentChanges changes, TimeProvider clock)
{
    // A folder that changed this lately could change again with no new time stamp.
    private static readonly TimeSpan CoarsestTimeStamp = TimeSpan.FromSeconds(2);

    // Post-capture reaches back an hour. A file runs on into the next hour, and pre-capture reaches an hour past that.
    private static readonly long[] NeighbourhoodUs = [-Us.Hour, 0, Us.Hour, 2 * Us.Hour];

    private readonly ConcurrentDictionary<HourKey, (Version Version, StoredHour Hour)> known = new();

    /// <summary>The bytes of the files that are being written.</summary>
    public long OpenBytes => changes.OpenFiles.Sum(file => file.Length);

    /// <summary>In order of time. Only the hours that have changed are read again.</summary>
    /// <param name="patience">For a full disk: after this long, hours that were never read are left out.</param>
    public async Task<List<StoredHour>> ReadAsync(TimeSpan? patience, CancellationToken ct)
    {
        var (started, volumeId) = (clock.GetTimestamp(), volume.FindId() ?? 0);
        var journalBytes =
            volume.Cameras().SelectMany(camera => volume.HoursOf(camera)).ToDictionary(hour => hour, journal.SizeOf);
        foreach (var gone in known.Keys.Where(hour => !journalBytes.ContainsKey(hour)))
            known.TryRemove(gone, out _);

        // A locked index can take ten seconds to refuse.
        var reading = new Reading(volumeId, journalBytes) { UseIndex = patience is null };
        // On a disk that has long been full, the worst footage is that which has just ceased to be new.
        var newUs = clock.GetUtcNow().AddHours(-RetentionPolicy.NewHours - 1);
        List<StoredHour> hours = [];
        foreach (var hour in journalBytes.Keys.OrderBy(hour => Contracts.Microseconds.ToUtc(hour.StartUs) > newUs)
            .ThenByDescending(hour => hour.StartUs))
        {
            var changed = Directory.GetLastWriteTimeUtc(volume.PathOf(hour));
            var version = new Version(volumeId, changed, Around(hour).Sum(journalBytes.GetValueOrDefault));
            var hurried = clock.GetElapsedTime(started) > patience && hours.Exists(each => each.SizeBytes > 0);
            if (known.TryGetValue(hour, out var last) && (last.Version == version || hurried))
            {
                hours.Add(last.Hour);
            }
            else if (!hurried)
            {
                var settled = DateTime.UtcNow - changed > CoarsestTimeStamp;
                var keys = volume.TryList(hour);
                var closed = keys?.FindAll(key => !changes.IsOpen(key)) ?? [];
                hours.Add(await ReadAsync(hour, closed, reading, ct));
                known[hour] = (settled && closed.Count == keys?.Count ? version : default, hours[^1]);
            }
        }

        return [.. hours.OrderBy(hour => hour.Key.StartUs)];
    }

    /// <summary>The hours whose journals bear on the footage of this one.</summary>
    public static IEnumerable<HourKey> Around(HourKey hour) =>
        NeighbourhoodUs.Select(us => hour with { StartUs = hour.StartUs + us });

    private static async Task<T?> TryIndexAsync<T>(Reading reading, Func<Task<T>> ask)
    {
        try
        {
            return reading.UseIndex ? await ask() : default;
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            reading.UseIndex = false;
            return default;
        }
    }

    private async Task<StoredHour> ReadAsync(HourKey hour, List<RecordingKey> keys, Reading reading, CancellationToken ct)
    {
        if (keys.Count == 0)
            return new(hour, []);
        var indexed =
            await TryIndexAsync(reading, () => index.RecordingsAsync(reading.Volume, hour.Camera, hour.StartUs, hour.EndUs, ct));
        var byKey = (indexed ?? []).ToDictionary(file => file.Key);
        var files = keys.Select(key => byKey.TryGetValue(key, out var file) ? (key, file.EndUs, file.SizeBytes) : Measure(key))
            .OfType<(RecordingKey, long, long)>();
        List<ActivityMinute> minutes = [];
        foreach (var near in Around(hour))
            minutes.AddRange(await ActivityOfAsync(near, reading, ct));
        return new(hour, StoredFile.Of(files, Activity.Of(minutes)));
    }

    private (RecordingKey, long, long)? Measure(RecordingKey key)
    {
        var file = new FileInfo(volume.PathOf(key));
        long? endUs = null;
        try
        {
            endUs = RecordingReader.Read(file.FullName).Table?.EndUs;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // It still takes room, and is taken to have been of the usual length.
        }

        return file.Exists ? (key, endUs ?? key.StartUs + Us.Minute, file.Length) : null;
    }

    private async Task<IEnumerable<ActivityMinute>> ActivityOfAsync(HourKey hour, Reading reading, CancellationToken ct)
    {
        if (reading.JournalBytes.GetValueOrDefault(hour) is not (> 0 and var bytes))
            return [];
        if (reading.Recent.GetValueOrDefault(hour) is { } recent)
            return recent.Minutes;

        var activity = await TryIndexAsync(reading, async () => await index.JournalBytesAsync(reading.Volume, hour, ct) == bytes
            ? await index.ActivityAsync(hour.Camera, hour.StartUs, hour.EndUs, ct)
            : null);
        // Hours are read from the newest back, so those further on are not needed again.
        foreach (var passed in reading.Recent.Keys.Where(each => each.StartUs > hour.StartUs + (3 * Us.Hour)))
            reading.Recent.Remove(passed);
        reading.Recent[hour] = activity ?? Activity.Of(journal.Read(hour).Select(line => line.Activity).OfType<ActivityMinute>());
        return reading.Recent[hour].Minutes;
    }

    /// <param name="JournalBytes">Of the hour and its neighbours, which only grow.</param>
    private readonly record struct Version(long Volume, DateTime FolderChanged, long JournalBytes);

    private sealed record Reading(long Volume, Dictionary<HourKey, long> JournalBytes)
    {
        public bool UseIndex { get; set; }

        public Dictionary<HourKey, Activity> Recent { get; } = [];
    }
}
