using Egret.Os;

namespace Egret.Hub.Storage;

/// <summary>
/// What makes a reply safe. imagehub's layout is a file for each picture, and syncing each would take a turn of the disk for
/// every sender. So they are written without, and a copy goes here, where one sync covers them all. Two segments take
/// turns: while one is filled, the files that the other stands for are synced, and then it is retired.
/// </summary>
internal sealed class MessageJournal : IDisposable
{
    private const long SegmentBytes = 32 << 20;

    private readonly string folder;
    private readonly Action syncFiles;
    private MessageJournalFile current;
    private MessageJournalFile other;
    private Task retiring = Task.CompletedTask;

    /// <param name="syncFiles">Makes safe all that entries have been turned into.</param>
    public MessageJournal(string folder, Action syncFiles)
    {
        (this.folder, this.syncFiles) = (Directory.CreateDirectory(folder).FullName, syncFiles);
        current = new(Path.Combine(folder, "journal.0"));
        try
        {
            other = new(Path.Combine(folder, "journal.1"));
        }
        catch
        {
            current.Dispose();
            throw;
        }
    }

    public bool IsFull => current.EntryBytes >= SegmentBytes;

    public bool IsRetiring => !retiring.IsCompleted;

    /// <summary>Call first, and then <see cref="Checkpoint"/>.</summary>
    /// <param name="mend">Gets each entry whose files a crash may have lost.</param>
    /// <param name="restore">Gets the newest snapshot, and the entries since.</param>
    public void Recover(Action<Entry> mend, Action<Snapshot, IEnumerable<Entry>> restore)
    {
        var (newer, older) = (current.Read(), other.Read());
        if (other.Generation > current.Generation)
            (current, other, newer, older) = (other, current, older, newer);
        var mended = false;
        foreach (var entry in (older?.Entries ?? []).Concat(newer?.Entries ?? []))
        {
            mend(entry);
            mended = true;
        }

        restore(newer?.Snapshot ?? new(), newer?.Entries ?? []);
        if (mended)
            syncFiles();
        // The two files and their folder may be new.
        Libc.SyncFolder(folder);
        Libc.SyncFolder(Path.GetDirectoryName(folder)!);
    }

    /// <summary>When it returns, they outlast a power cut.</summary>
    /// <param name="meanwhile">Runs while the disk is at work.</param>
    public void Append(IEnumerable<Entry> entries, Action meanwhile)
    {
        current.Append(entries);
        meanwhile();
        current.Sync();
    }

    /// <summary>Starts the other segment. The files of every entry so far must have been written.</summary>
    public void Checkpoint(Snapshot snapshot, long nowUs)
    {
        retiring.GetAwaiter().GetResult();
        var full = current;
        other.Begin(Math.Max(nowUs, full.Generation + 1), snapshot);
        (current, other) = (other, full);
        retiring = Task.Factory.StartNew(
            () =>
            {
                if (full.EntryBytes > 0)
                    syncFiles();
                full.Retire();
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    public void Dispose()
    {
        // If it failed, that segment is replayed at the next start.
        retiring.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        current.Dispose();
        other.Dispose();
    }
}
