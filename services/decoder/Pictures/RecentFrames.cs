using Egret.Contracts;
using Egret.Decoder.Sleep;
using Egret.Decoder.Video;

namespace Egret.Decoder.Pictures;

/// <summary>What a picture of the last few seconds can be made from, without waiting for the camera's own loop.</summary>
internal sealed class RecentFrames
{
    // The tracker asks for a frame just after it hears of it. Each costs 3 MB at 1080p; older ones are decoded again.
    private const int SightedFrames = 2;

    // Reordering, and waiting for a frame to analyse, keep the newest decoded frame a little behind the newest packet.
    private const long CurrentWithinUs = 190_000;

    private readonly Lock gate = new();
    private readonly Queue<Frame> sighted = new();
    private Frame? newest;
    private (StreamFormat Format, KeptPackets Packets)? run;

    /// <summary>Called on the camera's own loop, which must not be kept waiting.</summary>
    public event Action<Frame>? Decoded;

    public void Begin(StreamFormat format, KeptPackets packets)
    {
        lock (gate)
            run = (format, packets);
    }

    public void OnDecoded(Frame frame)
    {
        lock (gate)
        {
            newest?.Dispose();
            newest = frame.Hold();
        }

        Decoded?.Invoke(frame);
    }

    public void OnSighted(Frame frame)
    {
        lock (gate)
        {
            sighted.Enqueue(frame.Hold());
            if (sighted.Count > SightedFrames)
                sighted.Dequeue().Dispose();
        }
    }

    public void OnNothingSighted()
    {
        lock (gate)
        {
            if (sighted.TryDequeue(out var oldest))
                oldest.Dispose();
        }
    }

    public void DropFrames()
    {
        lock (gate)
        {
            while (sighted.TryDequeue(out var frame))
                frame.Dispose();
            newest?.Dispose();
            newest = null;
        }
    }

    public void Clear()
    {
        DropFrames();
        lock (gate)
            run = null;
    }

    /// <summary>The frame of a time, or with none the current one, if it is decoded. The caller disposes it.</summary>
    public Frame? Find(long? timeUs)
    {
        lock (gate)
        {
            if (timeUs is not null)
                return sighted.Append(newest).FirstOrDefault(frame => frame?.TimeUs == timeUs)?.Hold();
            return run?.Packets.LeadingTo(null) is [.., var last] && last.TimeUs - newest?.TimeUs > CurrentWithinUs
                ? null
                : newest?.Hold();
        }
    }

    /// <summary>The format and packets that lead to that frame. Empty if they are not held.</summary>
    public List<MediaItem> MediaFor(long? timeUs)
    {
        lock (gate)
        {
            return run is var (format, kept) && kept.LeadingTo(timeUs) is [_, ..] packets
                ? [new() { Format = format }, .. packets.Select(packet => new MediaItem { Packet = packet })]
                : [];
        }
    }
}
