using System.Security.Cryptography;
using Egret.Os;
using Egret.Recorder.Exports;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Peers;

/// <summary>Takes in what a recorder that is being drained sends. It deletes nothing to make room.</summary>
internal sealed class DrainReceiver(
    Volume volume,
    Disk disk,
    SpaceGuard space,
    FootageRetention retention,
    ExportFolder exports,
    HourJournalFile journal,
    RecentChanges changes,
    HoldingsPublisher holdings)
{
    public async Task PutAsync(Chunk chunk, CancellationToken ct)
    {
        RecordingKey? key = chunk.Export is null ? chunk.Recording.ToKey() : null;
        var path = key is not null ? volume.PathOf(key.Value)
            : Volume.IsCameraName(chunk.Export!.Id) ? exports.VideoPath(chunk.Export.Id)
            : throw Refusal.Invalid("That names no export.");
        if (chunk.Offset == 0 && !space.HasRoomFor(chunk.SizeBytes))
            throw Refusal.Exhausted("There is no room for it.");
        if (!await StoreAsync(chunk, path, ct))
            return;

        if (key is not { } recording)
        {
            exports.Add(chunk.Export!);
            return;
        }

        if (RecordingReader.Read(path) is { Table: { } table } contents)
            changes.Closed(recording, Recording.Of(recording, table, contents.SizeBytes));
        await holdings.PublishAsync(ct);
    }

    public async Task PutAsync(HourJournal sent, CancellationToken ct)
    {
        var hour = PeerMessages.HourOf(sent.Camera, sent.HourUs);
        await retention.AdoptAsync(hour.Camera, sent.Limits, sent.InheritedUntilUs, ct);
        var lines = sent.Gaps.Select(gap => new JournalLine(Gap: new(gap.StartUs, gap.EndUs, gap.Cause, gap.Reason)))
            .Concat(sent.Activity.Select(minute => new JournalLine(Activity: minute.ToActivity())));
        if (!lines.Except(journal.Read(hour)).All(line => journal.TryAppend(hour, line)))
            throw Refusal.Exhausted("The journal cannot be written.");
        changes.Touched(hour);
    }

    /// <summary>Returns true once the file is whole and in its place.</summary>
    private async Task<bool> StoreAsync(Chunk chunk, string path, CancellationToken ct)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        var partial = path + ".incoming";
        using (var file = File.OpenHandle(partial, chunk.Offset == 0 ? FileMode.Create : FileMode.Open, FileAccess.Write))
        {
            disk.Write(file, [chunk.Data.Memory], chunk.Offset);
            if (chunk.Sha256.IsEmpty)
                return false;
            disk.Sync(file);
        }

        await using (var written = File.OpenRead(partial))
        {
            if (!(await SHA256.HashDataAsync(written, ct)).SequenceEqual(chunk.Sha256.ToByteArray()))
                throw Refusal.Unavailable($"{Path.GetFileName(path)} did not arrive whole.");
        }

        AtomicFile.Rename(partial, path);
        // The hour's, the day's and the camera's folders may be new too.
        for (var level = 0; level < 3 && Path.GetDirectoryName(folder) is { } parent; level++)
            Libc.SyncFolder(folder = parent);
        return true;
    }
}
