using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>The only place where footage is deleted. It needs no index, which on a full disk may not be writable.</summary>
internal sealed class FootageDeleter(
    Volume volume, HourJournalFile journal, KeepMarks marks, RecentChanges changes, StorageHealth health)
{
    /// <summary>Returns false if the file is protected, open, gone or refuses.</summary>
    public bool Delete(RankedFile file)
    {
        if (changes.IsOpen(file.Key) || !File.Exists(volume.PathOf(file.Key)))
            return false;
        try
        {
            return marks.UnlessKept(file.Key, file.File.EndUs, () => Remove(file.Key));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            health.Warn(
                "deleting",
                $"Some old recordings in {volume.Root} cannot be deleted. Check their permissions.",
                TimeSpan.FromHours(1));
            return false;
        }
    }

    /// <summary>Heeds no mark: the caller has looked, or the file is safe on another recorder, under the same marks.</summary>
    public void Remove(RecordingKey key)
    {
        // Noted first, so that no crash makes it look lost. A full disk takes the note only afterwards.
        var note = new JournalLine(Deleted: new(key.StartUs));
        var noted = journal.TryAppend(key.Hour, note);
        File.Delete(volume.PathOf(key));
        changes.Deleted(key);
        if (!noted)
            journal.TryAppend(key.Hour, note);
    }
}
