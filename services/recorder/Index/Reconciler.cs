using Egret.Recorder.Footage;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Index;

internal enum Finding
{
    Unindexed,
    Misindexed,
    Missing,
    CutShort,
    Empty,
    Unreadable,
    Newer,
}

/// <param name="Repair">When false, nothing is changed.</param>
/// <param name="Thorough">Opens even the files whose size agrees with the index.</param>
/// <param name="Report">Is told of each difference, and of the file that it concerns.</param>
internal sealed record Inspection(long Volume, bool Repair, bool Thorough, Action<Finding, string> Report);

/// <summary>
/// Makes the index agree with an hour's folder, salvaging files on the way. It is the only way into the index, so what
/// rebuilds it after a disaster is what runs every minute.
/// </summary>
internal sealed class Reconciler(
    Volume volume,
    Disk disk,
    HourJournalFile journal,
    DamageLog damage,
    IndexReader reader,
    IndexWriter writer,
    RecentChanges changes)
{
    /// <summary>Every hour that is on the volume or in the index, newest first.</summary>
    public async Task<List<HourKey>> AllHoursAsync(long volumeId, CancellationToken ct) =>
    [
        .. (await reader.HoursAsync(ct)).Where(hour => hour.Volume == volumeId).Select(hour => hour.Key)
            .Union(volume.Cameras().SelectMany(camera => volume.HoursOf(camera)))
            .OrderByDescending(hour => hour.StartUs),
    ];

    /// <summary>Returns the hour's sound recordings.</summary>
    public async Task<List<Recording>> ReconcileAsync(HourKey hour, Inspection inspection, CancellationToken ct)
    {
        var indexed = (await reader.RecordingsAsync(inspection.Volume, hour.Camera, hour.StartUs, hour.EndUs, ct))
            .Where(file => file.Key.Hour == hour).ToDictionary(file => file.Key);
        if (volume.TryList(hour) is not { } keys)
        {
            inspection.Report(Finding.Unreadable, volume.PathOf(hour));
            return [];
        }

        keys.RemoveAll(changes.IsOpen);
        var files = keys.Select(key => Inspect(key, indexed.GetValueOrDefault(key), inspection)).OfType<Recording>().ToList();
        foreach (var key in indexed.Keys.Except(keys))
        {
            changes.TakeSuspect(key);
            inspection.Report(Finding.Missing, volume.PathOf(key));
        }

        if (inspection.Repair && volume.FindId() == inspection.Volume)
            NoteLosses(hour, keys, indexed, files);

        var journalBytes = journal.SizeOf(hour);
        var knownJournalBytes = await reader.JournalBytesAsync(inspection.Volume, hour, ct) ?? 0;
        var update = new HourUpdate(
            new(inspection.Volume, hour, files.Sum(file => file.SizeBytes), journalBytes),
            [.. files.Where(file => file != indexed.GetValueOrDefault(file.Key))],
            [.. indexed.Keys.Except(files.Select(file => file.Key))],
            journalBytes != knownJournalBytes || inspection.Thorough ? journal.Read(hour) : null);
        if (!inspection.Repair || update is { Found: [], Gone: [], Journal: null })
            return files;

        // An empty folder means deleted footage only if the disk was there all the while.
        if (volume.FindId() != inspection.Volume)
            throw new IOException($"The disk of {volume.Root} was unmounted or changed.");
        await writer.ApplyAsync(update, ct);
        return files;
    }

    private void NoteLosses(
        HourKey hour, List<RecordingKey> listed, Dictionary<RecordingKey, Recording> indexed, List<Recording> files)
    {
        var found = files.ToDictionary(file => file.Key);
        List<JournalLine>? lines = null;
        foreach (var key in listed.Union(indexed.Keys).Where(key => !changes.IsOpen(key)))
        {
            var (before, now) = (indexed.GetValueOrDefault(key), found.GetValueOrDefault(key));
            if (now is not null && now == before)
                continue;
            lines ??= journal.Read(hour);
            if (now is not null)
            {
                damage.Withdraw(key, gap => gap.StartUs == key.StartUs && gap.EndUs > now.EndUs - Interval.SeamUs, lines);
                if (before?.EndUs - now.EndUs >= Interval.SeamUs)
                    damage.Note(key, new(now.EndUs, before!.EndUs), DamageLog.CutShort, lines);
            }
            else if (before is not null)
            {
                var reason = Path.Exists(volume.PathOf(key)) ? DamageLog.Unreadable
                    : listed.Contains(key) ? DamageLog.CutShort
                    : DamageLog.Missing;
                damage.Note(key, Interval.Of(before), reason, lines);
            }
            else if (File.Exists(volume.PathOf(key)) && !lines.Exists(line => line.Gap?.StartUs == key.StartUs))
            {
                // Its length was never known. Files end with their minute, or where the next begins.
                var endUs = listed.Select(next => next.StartUs).Where(us => us > key.StartUs)
                    .Append(Us.Floor(key.StartUs, Us.Minute) + Us.Minute).Min();
                damage.Note(key, new(key.StartUs, endUs), DamageLog.Unreadable, lines);
            }
        }
    }

    private Recording? Inspect(RecordingKey key, Recording? indexed, Inspection inspection)
    {
        var path = volume.PathOf(key);
        try
        {
            if (!changes.TakeSuspect(key) && !inspection.Thorough && indexed?.SizeBytes == new FileInfo(path).Length)
                return indexed;
            var (state, sizeBytes, table) = RecordingReader.Read(path);
            var file = table is null ? null : Recording.Of(key, table, sizeBytes);
            if (state == FileState.Closed && file == indexed)
                return file;

            inspection.Report(
                state switch
                {
                    FileState.Closed => indexed is null ? Finding.Unindexed : Finding.Misindexed,
                    FileState.Unfinished => Finding.CutShort,
                    FileState.Empty => Finding.Empty,
                    FileState.Newer => Finding.Newer,
                    _ => Finding.Unreadable,
                },
                path);
            if (inspection.Repair && state == FileState.Empty)
                File.Delete(path);
            return inspection.Repair && state == FileState.Unfinished ? file! with { SizeBytes = Salvage(path, table!) } : file;
        }
        catch (Exception error) when (Disk.IsMissing(error))
        {
            return null;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            inspection.Report(Finding.Unreadable, path);
            return indexed;
        }
    }

    /// <summary>Returns the file's size.</summary>
    private long Salvage(string path, RecordingTable table)
    {
        try
        {
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            return RecordingWriter.Finish(file, table, disk);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            // On a full or read-only disk it stays as it is, and is read fragment by fragment.
            return new FileInfo(path).Length;
        }
    }
}
