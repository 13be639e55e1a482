using System.Threading.Channels;
using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>One reader's queue. Offering never waits, so a slow reader loses its own packets and nobody else's.</summary>
/// <param name="wantsNewest">When it falls behind, drop what it has not read, and not what comes next.</param>
internal sealed class Subscription(SubscribeRequest request, long queueBytes, bool wantsNewest, TimeProvider clock)
{
    private const int BatchBytes = 1 << 20;
    private const int ItemOverheadBytes = 128;
    private static readonly TimeSpan Stale = TimeSpan.FromSeconds(10);

    private readonly Queue<MediaItem> queue = [];
    private readonly Channel<bool> due = Channel.CreateBounded<bool>(new BoundedChannelOptions(1)
    {
        FullMode = BoundedChannelFullMode.DropWrite,
    });

    private long bytes;
    private long waitingSince;
    private bool urgent;
    private bool inRun;
    private MediaItem? format;
    private Interruption? told;

    public SubscribeRequest Request => request;

    public TimeSpan MaxDelay { get; } = TimeSpan.FromMilliseconds(Math.Clamp(request.MaxDelayMs, 0, 5000));

    public void Offer(MediaItem item)
    {
        lock (queue)
        {
            if (item.Format is { } next)
            {
                format = request.IncludeAudio || next.Audio is null ? item : new() { Format = new(next) { Audio = null } };
                inRun = false;
            }
            else if (item.Interruption is { } interruption)
            {
                Interrupt(interruption);
            }
            else if (request.IncludeAudio || !item.Packet.Audio)
            {
                OfferPacket(item);
            }
        }
    }

    /// <summary>Wakes the reader unless what it holds can wait for the next call.</summary>
    /// <param name="patience">How long data gathers before each call.</param>
    public void Flush(TimeSpan patience)
    {
        lock (queue)
        {
            if (queue.Count > 0 && (urgent || clock.GetElapsedTime(waitingSince) + (1.5 * patience) >= MaxDelay))
                due.Writer.TryWrite(urgent = true);
        }
    }

    /// <summary>Ends the current wait, and all later ones.</summary>
    public void Close() => due.Writer.TryComplete();

    /// <summary>False once closed.</summary>
    public ValueTask<bool> WaitAsync() => due.Reader.WaitToReadAsync();

    public MediaBatch? Take()
    {
        lock (queue)
        {
            if (queue.Count == 0)
            {
                due.Reader.TryRead(out _);
                return null;
            }

            var batch = new MediaBatch();
            for (var floor = bytes - BatchBytes; bytes > floor && queue.TryDequeue(out var item); bytes -= SizeOf(item))
                batch.Items.Add(item);
            urgent = queue.Count > 0;
            if (!urgent)
                due.Reader.TryRead(out _);
            return batch;
        }
    }

    private void OfferPacket(MediaItem item)
    {
        var packet = item.Packet;
        if (format is null || !(inRun || packet.Keyframe))
            return;

        // Resuming only when half is free keeps a slow reader from getting a stutter of tiny runs.
        var room = inRun || told?.Cause != GapCause.ReaderFellBehind ? queueBytes : queueBytes / 2;
        if (queue.Count > 0 && (bytes + SizeOf(item) > room || (wantsNewest && clock.GetElapsedTime(waitingSince) > Stale)))
        {
            FallBehind(packet.DecodeTimeUs);
            if (!wantsNewest || !packet.Keyframe)
                return;
        }

        if (!inRun)
            Enqueue(format);
        (inRun, told) = (true, null);
        Enqueue(item);
    }

    private void FallBehind(long timeUs)
    {
        if (wantsNewest)
        {
            queue.Clear();
            (bytes, told) = (0, null);
        }

        Interrupt(new() { TimeUs = timeUs, Cause = GapCause.ReaderFellBehind, Reason = "Video came faster than it was taken." });
    }

    private void Interrupt(Interruption interruption)
    {
        var repeats = told is not null && (told.Reason == interruption.Reason || bytes > queueBytes);
        inRun = false;
        if (!repeats)
            Enqueue(new() { Interruption = told = interruption });
    }

    private void Enqueue(MediaItem item)
    {
        if (queue.Count == 0)
            waitingSince = clock.GetTimestamp();
        queue.Enqueue(item);
        bytes += SizeOf(item);
        urgent |= item.Packet?.Keyframe != false;
    }

    private static int SizeOf(MediaItem item) => ItemOverheadBytes + (item.Packet?.Data.Length ?? 0);
}
