using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>
/// Hands one input's items to all its readers, by reference, and keeps those since the last keyframe for newcomers.
/// </summary>
internal sealed class InputBroadcaster
{
    public const int MostKeptBytes = 16 << 20;
    private const int MostKeptPackets = 8192;
    private static readonly TimeSpan LongestPatience = TimeSpan.FromMilliseconds(500);

    private readonly Lock gate = new();
    private readonly List<Subscription> readers = [];
    private readonly List<MediaItem> kept = [];
    private readonly SubStreamShape shape = new();
    private RecentPackets? history;
    private int keptBytes;
    private RateMeter rate = new();
    private long frames;
    private MediaItem? format;
    private MediaItem? outage;
    private Interruption? lastFault;

    /// <summary>How long the most hurried reader lets data gather.</summary>
    public TimeSpan Patience { get; private set; } = LongestPatience;

    public bool HasFailed => outage is not null;

    public long NewestUs { get; private set; }

    /// <summary>For a node's view, whose own items are a stream made for viewers: its pictures as they were taken.</summary>
    public InputBroadcaster? Originals { get; init; }

    /// <summary>For a sub-stream: the camera's main stream, whose shape it takes if it states none.</summary>
    public InputBroadcaster? Main { get; set; }

    public int Readers => readers.Count;

    public void Attach(Subscription reader)
    {
        if (reader.Request.Originals && Originals is not null)
        {
            Originals.Attach(reader);
            return;
        }

        lock (gate)
        {
            readers.Add(reader);
            UpdatePatience();
            if ((outage ?? format) is { } state)
                reader.Offer(state);
            if (reader.Request.Rewind)
                (history ??= new()).Replay(reader.Offer);
            kept.ForEach(reader.Offer);
            reader.Flush(TimeSpan.Zero);
        }
    }

    public void Detach(Subscription reader)
    {
        Originals?.Detach(reader);
        lock (gate)
        {
            readers.Remove(reader);
            UpdatePatience();
        }
    }

    public void Publish(List<MediaItem> items, TimeSpan patience)
    {
        lock (gate)
        {
            items = shape.Apply(items, Main?.format?.Format, mainIsConnecting: Main is { format: null, outage: null });
            items.ForEach(Remember);
            foreach (var reader in readers)
            {
                foreach (var item in items)
                    reader.Offer(item);
                reader.Flush(patience);
            }
        }
    }

    public void Interrupt(GapCause cause, string reason, long nowUs)
    {
        // A stall is noticed seconds after it began.
        long sinceUs;
        lock (gate)
            sinceUs = outage is null && format is not null ? NewestUs : nowUs;
        Publish([new() { Interruption = new() { Cause = cause, Reason = reason, TimeUs = sinceUs } }], TimeSpan.Zero);
    }

    public InputStatus Status()
    {
        lock (gate)
        {
            return new()
            {
                Online = outage is null && format is not null,
                Error = outage?.Interruption.Reason ?? (format is null ? "Connecting, and waiting for a keyframe." : ""),
                Format = format?.Format,
                Fps = rate.Fps,
                BitsPerSecond = (Originals ?? this).rate.BitsPerSecond,
                NewestPacketUs = (Originals ?? this).NewestUs,
                FramesReceived = (Originals ?? this).frames,
                LastError = lastFault?.Reason ?? "",
                LastErrorUs = lastFault?.TimeUs ?? 0,
            };
        }
    }

    private void Remember(MediaItem item)
    {
        if (item.Packet is not { } packet)
        {
            // An outage is dated by its start, however often reconnecting fails in the same way.
            if (item.Interruption is { Cause: not GapCause.Reconfigured } fault && fault.Reason != outage?.Interruption.Reason)
                lastFault = fault;
            (format, outage) = item.Format is null ? (format, item) : (item, null);
            rate = new();
            history?.Clear();
            Forget();
            return;
        }

        rate.Add(packet);
        frames += packet.Audio ? 0 : 1;
        if (!packet.Audio)
            NewestUs = packet.Keyframe ? packet.TimeUs : Math.Max(NewestUs, packet.TimeUs);
        if (packet.Keyframe)
            history?.Add(kept, keptBytes, packet.TimeUs);
        else if (kept.Count == 0)
            history?.Clear();
        if (packet.Keyframe || keptBytes + packet.Data.Length > MostKeptBytes || kept.Count >= MostKeptPackets)
            Forget();
        if (packet.Keyframe || kept.Count > 0)
        {
            kept.Add(item);
            keptBytes += packet.Data.Length;
        }
    }

    private void Forget()
    {
        kept.Clear();
        keptBytes = 0;
    }

    private void UpdatePatience() => Patience = readers.Select(reader => reader.MaxDelay).Append(LongestPatience).Min();
}
