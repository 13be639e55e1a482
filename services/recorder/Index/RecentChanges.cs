using System.Collections.Concurrent;
using Egret.Platform;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Index;

/// <summary>What the files have that the index does not yet. Writers leave word here, and never wait.</summary>
internal sealed class RecentChanges(TimeProvider clock)
{
    // Past this, footage shows only once the index has caught up. It is on the disk either way.
    private const int MostRemembered = 20_000;

    private readonly ConcurrentDictionary<RecordingKey, RecordingWriter> open = new();
    private readonly ConcurrentDictionary<RecordingKey, Recording?> unindexed = new();
    private readonly ConcurrentDictionary<HourKey, long> touched = new();
    private readonly ConcurrentDictionary<RecordingKey, bool> doubted = new();
    private long touches;

    /// <summary>Must return at once.</summary>
    public event Action<HourKey>? HourChanged;

    public WakeSignal Wakeup { get; } = new(clock);

    public IEnumerable<RecordingWriter> OpenFiles => open.Select(entry => entry.Value);

    public ICollection<HourKey> TouchedHours => touched.Keys;

    public bool IsTouched(HourKey hour) => touched.ContainsKey(hour);

    public bool WasDeleted(RecordingKey key) => unindexed.TryGetValue(key, out var recording) && recording is null;

    public bool IsOpen(RecordingKey key) => open.ContainsKey(key);

    public void Opened(RecordingWriter file) => open[file.Key] = file;

    public void Closed(RecordingKey key, Recording? recording)
    {
        if (recording is not null)
            Remember(key, recording);
        open.TryRemove(key, out _);
        if (recording is not null)
            Touched(key.Hour);
    }

    public void Deleted(RecordingKey key)
    {
        Remember(key, null);
        Touched(key.Hour);
    }

    /// <summary>Has the file read again, though its size may agree with the index.</summary>
    public void MarkSuspect(RecordingKey key)
    {
        if (doubted.Count < MostRemembered)
            doubted[key] = true;
        Touched(key.Hour);
    }

    public bool TakeSuspect(RecordingKey key) => doubted.TryRemove(key, out _);

    public void Touched(HourKey hour)
    {
        touched[hour] = Interlocked.Increment(ref touches);
        Wakeup.Set();
        HourChanged?.Invoke(hour);
    }

    /// <summary>Runs <paramref name="index"/>, then forgets the hour's changes, but for those that came meanwhile.</summary>
    public async Task SettleAsync(HourKey hour, Func<Task> index)
    {
        var touch = touched.GetValueOrDefault(hour);
        var known = unindexed.Where(entry => entry.Key.Hour == hour && !IsOpen(entry.Key)).ToList();
        await index();
        known.ForEach(entry => unindexed.TryRemove(entry));
        touched.TryRemove(KeyValuePair.Create(hour, touch));
    }

    /// <summary>
    /// A camera's files that the index may be wrong about; null for a deleted one. Ask before asking the index.
    /// </summary>
    public Dictionary<RecordingKey, Recording?> Of(string camera)
    {
        Dictionary<RecordingKey, Recording?> files = [];
        foreach (var (key, file) in open.Where(entry => entry.Key.Camera == camera))
            files[key] = file.Snapshot();
        foreach (var (key, recording) in unindexed.Where(entry => entry.Key.Camera == camera))
            files[key] = recording;
        return files;
    }

    private void Remember(RecordingKey key, Recording? recording)
    {
        if (unindexed.Count < MostRemembered || unindexed.ContainsKey(key))
            unindexed[key] = recording;
    }
}
