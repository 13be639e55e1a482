using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;
using Microsoft.Extensions.Caching.Memory;

namespace Egret.Recorder.Footage;

/// <summary>
/// Checks files before they are promised to a player, since a clip's size is sent before its bytes are read. Each file's tables
/// are read once, and again whenever it changes. One that was written to after it was closed is read whole.
/// </summary>
internal sealed class DamageCheck(
    Volume volume, HourJournalFile journal, DamageLog damage, RecentChanges changes, TimeProvider clock)
    : IDisposable
{
    // A file is closed within moments of its last frame.
    private const long ClosedWithinUs = 10 * Us.Second;

    // All files of a copied or imported archive look written to, and a request must not wait for them all to be read.
    private static readonly TimeSpan LongestReading = TimeSpan.FromSeconds(1);

    // A sound file counts as 1, and a damaged one also by its samples.
    private readonly MemoryCache verdicts = new(new MemoryCacheOptions { SizeLimit = 20_000 });

    /// <summary>The files in their order, less those that are lost. The damaged ones have their remains.</summary>
    public List<Recording> Playable(List<Recording> files)
    {
        var found = files.Select(file => (File: file, Stamp: StampOf(file), Verdict: verdicts.Get<Verdict>(file.Key))).ToList();
        var current = found.ToDictionary(each => each.File.Key, each => each.Verdict);
        var (started, journals) = (clock.GetTimestamp(), new Dictionary<HourKey, List<JournalLine>>());
        // What was changed last is the likeliest to be damaged.
        foreach (var (file, stamp, last) in found.Where(each => !IsCurrent(each.Verdict, each.Stamp, each.File))
            .OrderByDescending(each => each.Stamp?.WrittenUs))
        {
            var readWhole = last is { Suspect: true }
                || (stamp?.WrittenUs > file.EndUs + ClosedWithinUs && clock.GetElapsedTime(started) < LongestReading);
            var (verdict, reason) = Examine(file, stamp, readWhole);
            if (!journals.TryGetValue(file.Key.Hour, out var lines))
                journals[file.Key.Hour] = lines = journal.Read(file.Key.Hour);
            Report(file, verdict, reason, lines);
            Remember(file.Key, current[file.Key] = verdict);
        }

        return
        [
            .. files.Where(file => current[file.Key] is not { IsLost: true }).Select(file =>
                current[file.Key]?.Remains is { } remains ? file with { Remains = remains, OpenTable = null } : file),
        ];
    }

    /// <summary>For a file that failed while it was being read. The next request reads all of it.</summary>
    public void Suspect(RecordingKey key) => Remember(key, new(null, 0, null, Suspect: true));

    public void Dispose() => verdicts.Dispose();

    private static bool IsCurrent(Verdict? verdict, Stamp? stamp, Recording file) => stamp is not null && (file.OpenTable is null
        ? verdict?.Stamp == stamp && verdict.EndUs == file.EndUs
        : verdict is null && stamp.Value.SizeBytes >= file.SizeBytes);

    private static HashSet<Sample> UnsoundIn(string path, RecordingTable table)
    {
        using var file = RecordingReader.Open(path);
        var buffer = new byte[table.Samples.Max(sample => sample.Size)];
        return [.. table.Samples.Where(sample => !IsSound(sample))];

        bool IsSound(Sample sample)
        {
            try
            {
                var count = RandomAccess.Read(file, buffer.AsSpan(0, sample.Size), sample.Offset);
                return PlayableParts.LooksSound(sample, buffer.AsSpan(0, count), table.Format.Codec);
            }
            catch (IOException)
            {
                return false;
            }
        }
    }

    private void Remember(RecordingKey key, Verdict verdict)
    {
        // One that is lost may only have been out of reach for a moment.
        if (verdict.IsLost)
            verdicts.Remove(key);
        else
            verdicts.Set(key, verdict, new MemoryCacheEntryOptions { Size = 1 + (verdict.Remains?.Samples.Count / 10 ?? 0) });
    }

    private Stamp? StampOf(Recording file) => new FileInfo(volume.PathOf(file.Key)) is { Exists: true } found
        ? new(found.Length, Microseconds.FromUtc(found.LastWriteTimeUtc), found.UnixFileMode)
        : null;

    private (Verdict Verdict, string Reason) Examine(Recording file, Stamp? stamp, bool readWhole)
    {
        var (path, lost) = (volume.PathOf(file.Key), new Verdict(stamp, file.EndUs, new(new(), [], file.StartUs)));
        try
        {
            if (stamp is null)
                return (lost, Path.Exists(path) ? DamageLog.Unreadable : DamageLog.Missing);
            var reason = stamp.Value.SizeBytes < file.SizeBytes ? DamageLog.CutShort : DamageLog.PartlyUnreadable;
            if (RecordingReader.Read(path).Table is not { } table)
                return (lost, reason == DamageLog.CutShort ? reason : DamageLog.Unreadable);
            var asIndexed = table.Samples.Count == file.Totals.Frames + file.Totals.AudioFrames;
            var unsound = readWhole || !asIndexed ? UnsoundIn(path, table) : [];
            if (asIndexed && unsound.Count == 0)
                return (new(stamp, file.EndUs, null), "");
            var remains = table with { Samples = PlayableParts.Decodable(table.Samples, unsound, file.StartUs) };
            return (remains.Samples.All(sample => sample.Audio) ? lost : new(stamp, file.EndUs, remains), reason);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return (lost, Disk.IsMissing(error) ? DamageLog.Missing : DamageLog.Unreadable);
        }
    }

    private void Report(Recording file, Verdict verdict, string reason, List<JournalLine> lines)
    {
        // A disk that has just been unmounted has lost nothing.
        if (verdict.Remains is not null && volume.FindId() is null)
            return;
        var parts = PlayableParts.PartsOf(file with { Remains = verdict.Remains }).Select(Interval.Of);
        var lost = Interval.Of(file).Without(Interval.Union(parts)).ToList();
        damage.Withdraw(
            file.Key,
            gap => gap.StartUs >= file.StartUs && gap.StartUs < file.EndUs && !lost.Exists(each => each.StartUs == gap.StartUs),
            lines);
        lost.ForEach(interval => damage.Note(file.Key, interval, reason, lines));
        if (verdict.Remains is not null)
            changes.MarkSuspect(file.Key);
    }

    private readonly record struct Stamp(long SizeBytes, long WrittenUs, UnixFileMode Mode);

    /// <param name="EndUs">What the index said when the file was compared with it.</param>
    /// <param name="Remains">Null for a sound file, and with no samples for a lost one.</param>
    private sealed record Verdict(Stamp? Stamp, long EndUs, RecordingTable? Remains, bool Suspect = false)
    {
        public bool IsLost => Remains?.Samples.Count == 0;
    }
}
