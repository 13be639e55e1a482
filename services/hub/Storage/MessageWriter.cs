using Egret.Config;
using Egret.Contracts;
using Egret.Hub.Nodes;
using Egret.ImageZmq;
using Egret.Os;
using Egret.Platform;
using Google.Protobuf;
using Microsoft.Extensions.Logging;

namespace Egret.Hub.Storage;

/// <summary>
/// Stores messages, a batch at a time, from one thread. Image files are written while the journal is synced, since a picture
/// that is sent again overwrites its file. A line of the log would be there twice, so it waits until its id is safe.
/// </summary>
internal sealed partial class MessageWriter : IDisposable
{
    private const string ImagesPart = "images";
    private static readonly TimeSpan CheckpointEvery = TimeSpan.FromMinutes(1);

    private readonly HubConfig settings;
    private readonly NodeRegistry registry;
    private readonly ViewPictureBuffer pictures;
    private readonly HubCounters counters;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly EventLog log;
    private readonly MessageJournal journal;
    private long checkpointAt;
    private long heardUs;
    private long notedSilenceUs;

    /// <summary>Mends what a crash has left, and restores the node registry.</summary>
    public MessageWriter(
        HubConfig settings, DataFolder data, NodeRegistry registry, ViewPictureBuffer pictures, HubCounters counters,
        TimeProvider clock, ILogger<MessageWriter> logger)
    {
        (this.settings, this.registry, this.pictures, this.counters) = (settings, registry, pictures, counters);
        (this.clock, this.logger, notedSilenceUs) = (clock, logger, clock.NowUs());
        var root = ImageFolders.RootOf(settings, data);
        (Images, log) = (new(root, settings, clock), new(root, clock));
        journal = new(data.PathOf("hub"), () =>
        {
            // Either may be a mount of its own.
            Libc.SyncFileSystem(Images.PathOf(""));
            Libc.SyncFileSystem(Path.Combine(root, "logs"));
        });
        try
        {
            journal.Recover(Mend, Restore);
            Checkpoint();
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    public ImageFolders Images { get; }

    /// <summary>When it returns, those that it has taken are safe.</summary>
    /// <exception cref="IOException">The journal or the log cannot be written. Only a new writer can tell what was.</exception>
    public Receipt[] Store(IReadOnlyList<Message> batch)
    {
        if (journal.IsFull)
            Checkpoint();
        var hasRoom = Images.HasRoom;
        List<Taken> taken = [];
        var receipts = batch.Select((message, index) => Take(message, index, hasRoom, taken)).ToArray();
        void WriteFiles()
        {
            foreach (var (_, entry, index) in taken.Where(each => each.Entry.File != ""))
                receipts[index] = WriteFile(entry);
        }

        var lines = taken.Select(each => each.Entry.Line).OfType<LogLine>().ToList();
        if (lines.Count > 0)
            log.Place(lines);
        if (taken.Select(each => each.Entry).Where(MustLast).ToList() is [_, ..] lasting)
            journal.Append(lasting, meanwhile: WriteFiles);
        if (lines.Count > 0)
            log.Write(lines);
        foreach (var (message, entry, _) in taken.Where(each => receipts[each.Index].Outcome != Outcome.Busy))
        {
            registry.Apply(entry);
            if (message.Jpeg is not null)
            {
                pictures.Show(
                    SafeNames.IdOf(entry.Node, entry.View), message, entry.File is "" ? null : Images.PathOf(entry.File));
            }
        }

        return receipts;
    }

    /// <summary>Call about once a second.</summary>
    public void Tick()
    {
        var (nowUs, patienceUs) = (clock.NowUs(), Microseconds.FromSeconds(60 * settings.Patience));
        foreach (var node in registry.MarkSilent(nowUs, patienceUs).Select(SafeNames.OneLine))
            LogSilent(logger, node, settings.Patience);
        if (nowUs - Math.Max(heardUs, notedSilenceUs) > patienceUs)
        {
            notedSilenceUs = nowUs;
            log.Note(FormattableString.Invariant($"No messages received for {settings.Patience} minutes."));
        }

        log.Rotate();
        if (clock.GetElapsedTime(checkpointAt) > CheckpointEvery && !journal.IsRetiring)
            Checkpoint();
    }

    public void Checkpoint()
    {
        journal.Checkpoint(registry.Save(), clock.NowUs());
        checkpointAt = clock.GetTimestamp();
    }

    public void Dispose() => journal.Dispose();

    private static bool MustLast(Entry entry) => entry.File != "" || entry.Event is not null || entry.Publishers.Count > 0;

    private Receipt Take(Message message, int index, bool hasRoom, List<Taken> taken)
    {
        var text = message.Text;
        // No two get the same time from the hub, and so no two the same file.
        heardUs = heardUs - message.HeardUs is >= 0 and < Microseconds.PerSecond ? heardUs + 1 : message.HeardUs;
        var view = ViewPictureBuffer.SizeOf(message.Jpeg) is null ? null : text.View;
        if (registry.Admit(text.Node, view, message.HeardUs, settings.MaxNodes) is { } refusal)
            return new(Outcome.OverLimit, refusal);
        if (message.Id != 0 && (registry.HasSeen(text.Node, message.Id)
            || taken.Exists(each => each.Entry.Id == message.Id && each.Entry.Node == text.Node)))
        {
            return new(Outcome.Repeat);
        }

        var entry = new Entry
        {
            Node = text.Node,
            View = text.View,
            TimeUs = message.TimeUs ?? heardUs,
            HeardUs = message.HeardUs,
            Id = message.Id,
            Jpeg = UnsafeByteOperations.UnsafeWrap(message.Jpeg),
            Publishers = { message.Publishers },
        };
        var receipt = text.Kind == MessageKind.Event ? TakeEvent(message, entry)
            : message.IsFiled ? TakePicture(text.Sender, entry, hasRoom)
            : new(Outcome.Taken);
        if (receipt.Outcome != Outcome.Busy)
            taken.Add(new(message, entry, index));
        return receipt;
    }

    private Receipt TakeEvent(Message message, Entry entry)
    {
        if (!registry.HasRoomForEvents)
            return new(Outcome.Busy, "too many events wait for the database");
        entry.Event = NodeEvents.Of(message, entry.TimeUs);
        if (!NodeEvents.IsLogLine(message))
            entry.Line = log.LineOf(message.Text.ToString(), entry.TimeUs);
        return new(Outcome.Taken);
    }

    private Receipt TakePicture(string sender, Entry entry, bool hasRoom)
    {
        if (!hasRoom)
            return Unfiled("The disk is nearly full.");
        var file = Images.NameOf(sender, entry.TimeUs);
        var excess = Images.Count(file);
        if (excess == 1)
            log.Note("Max images written. Writing stopped.");
        entry.File = excess == 0 ? file : "";
        return new(excess == 0 ? Outcome.Taken : Outcome.OverDailyCap);
    }

    private Receipt WriteFile(Entry entry)
    {
        try
        {
            Images.Write(entry.File, entry.Jpeg.Span);
            counters.Report(ImagesPart, null);
            return new(Outcome.Taken);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Images.Uncount(entry.File);
            return Unfiled(error.Message);
        }
    }

    private Receipt Unfiled(string cause)
    {
        counters.Report(ImagesPart, $"The hub cannot store pictures in {Images.PathOf("")}: {cause}");
        return new(Outcome.Busy, "the hub's disk takes no pictures");
    }

    private void Mend(Entry entry)
    {
        if (entry.File != "")
            Images.Mend(entry.File, entry.Jpeg.Span);
        if (entry.Line is { } line)
            log.Write([line]);
    }

    private void Restore(Snapshot snapshot, IEnumerable<Entry> since)
    {
        registry.Restore(snapshot, clock.NowUs());
        foreach (var entry in since)
            registry.Apply(entry);
    }

    [LoggerMessage(LogLevel.Warning, "The node {Node} has sent nothing for {Minutes} minutes.")]
    private static partial void LogSilent(ILogger logger, string node, double minutes);

    /// <param name="Index">Its place in the batch.</param>
    private sealed record Taken(Message Message, Entry Entry, int Index);
}
