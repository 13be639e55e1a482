using System.Text;
using Egret.Config;
using Egret.Contracts;
using Egret.Hub.Nodes;
using Egret.Hub.Outposts;
using Egret.Hub.Storage;
using Egret.ImageZmq;

namespace Egret.Hub.Sockets;

/// <summary>Makes sense of frames, on the thread of their socket. Nothing here waits, so no sender holds up another.</summary>
internal sealed class MessageParser(
    HubConfig settings,
    MessageBatchQueue queue,
    NodeRegistry registry,
    OutpostIncidents incidents,
    HubCounters counters,
    TimeProvider clock)
{
    private const long MostRawBytes = 256 << 20;

    // A Raspberry Pi has no clock of its own, and may start in 1970.
    private static readonly DateTimeOffset EarliestTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan ToleratedLead = TimeSpan.FromSeconds(1);

    // For each publisher whose picture is being stored, the one that is next. A newer one takes its place.
    private readonly Dictionary<string, Action?> latest = [];
    private long rawBytes;

    public void TakeRequest(IReadOnlyList<byte[]> frames, Action<byte[]> reply)
    {
        void Answer(Receipt receipt)
        {
            counters.Count(receipt);
            reply(receipt.ToReply());
        }

        try
        {
            if (frames is [var greeting])
                queue.Add(ReadGreeting(greeting), Answer);
            else
                Store(Read(frames, published: false), Answer);
        }
        catch (WireException error)
        {
            Answer(new(Outcome.Invalid, error.Message));
        }
    }

    public void TakePublished(IReadOnlyList<byte[]> frames)
    {
        try
        {
            if (frames is [[not (byte)'{', ..] topic, var line])
            {
                TakeLogLine(topic, line);
                return;
            }

            var read = Read(frames, published: true);
            if (read.Pixels is null)
                Store(read, counters.Count);
            else
                StoreLatest(read);
        }
        catch (WireException error)
        {
            counters.Count(new(Outcome.Invalid, error.Message));
        }
    }

    private Incoming Read(IReadOnlyList<byte[]> frames, bool published)
    {
        if (frames is not [var json, var payload])
            throw new WireException("a message has two frames, a JSON header and a picture");
        var (header, now) = (Header.Parse(json, payload), clock.GetUtcNow());
        var message = new Message(NodeText.Parse(header.Text), Microseconds.FromUtc(now))
        {
            Id = header.Id is null ? 0 : SafeNames.Hash(header.Id),
            TimeUs = header.Time is { } time && time >= EarliestTime && time <= now + ToleratedLead
                ? Microseconds.FromUtc(time)
                : null,
            Published = published,
        };
        if (message.Text.Kind is MessageKind.Event or MessageKind.Heartbeat)
            return new(message, null, null);
        return header.Shape is not null || payload is [0xFF, 0xD8, ..]
            ? new(message, payload, header.Shape)
            : throw new WireException("the picture is not a JPEG, and the header gives no shape");
    }

    private Message ReadGreeting(byte[] frame)
    {
        var greeting = Greeting.Parse(frame);
        string[] addresses = greeting.Images is { } images ? [greeting.Log, images] : [greeting.Log];
        return settings.FollowOutposts
            ? new(new(greeting.Node, "", "Heartbeat"), clock.NowUs()) { Publishers = addresses }
            : throw new WireException("hub.follow_outposts is off");
    }

    private void TakeLogLine(byte[] topic, byte[] line)
    {
        var node = NodeText.Parse(OutpostEvent.SplitTopic(TextOf(topic)).Node).Node;
        if (OutpostEvent.Parse(line) is not { } tracked)
        {
            queue.Add(new(new(node, "", NodeEvents.LogType, TextOf(line)), clock.NowUs()) { Published = true }, counters.Count);
        }
        else if (registry.Admit(node, tracked.View, clock.NowUs(), settings.MaxNodes) is { } refusal)
        {
            counters.Count(new(Outcome.OverLimit, refusal));
        }
        else
        {
            incidents.Take(node, tracked, clock.NowUs());
            counters.Count(new(Outcome.Taken));
        }
    }

    private static string TextOf(byte[] frame) =>
        Encoding.UTF8.GetString(frame, 0, Math.Min(frame.Length, ImageZmqProtocol.MaxTextLength)).Replace('\0', '\uFFFD')
            .TrimEnd();

    private void StoreLatest(Incoming picture)
    {
        var sender = picture.Message.Text.Sender;
        void Start() => Store(picture, receipt =>
        {
            counters.Count(receipt);
            Action? next;
            lock (latest)
            {
                if (latest.Remove(sender, out next) && next is not null)
                    latest[sender] = null;
            }

            next?.Invoke();
        });

        lock (latest)
        {
            if (latest.TryGetValue(sender, out var stale))
            {
                if (stale is not null)
                    counters.Count(new(Outcome.Superseded));
                latest[sender] = Start;
                return;
            }

            latest[sender] = null;
        }

        Start();
    }

    private void Store(Incoming incoming, Action<Receipt> answer)
    {
        if (incoming is not { Shape: { } shape, Pixels: { } pixels })
        {
            queue.Add(incoming.Message with { Jpeg = incoming.Pixels }, answer);
            return;
        }

        if (Interlocked.Add(ref rawBytes, pixels.Length) > MostRawBytes)
        {
            Interlocked.Add(ref rawBytes, -pixels.Length);
            answer(new(Outcome.Busy, "raw pictures come faster than they can be compressed"));
            return;
        }

        ThreadPool.QueueUserWorkItem(_ =>
        {
            try
            {
                queue.Add(incoming.Message with { Jpeg = RawPicture.ToJpeg(shape, pixels) }, answer);
            }
            catch (Exception error) when (error is InvalidDataException or OutOfMemoryException)
            {
                answer(new(Outcome.Invalid, "the picture cannot be compressed"));
            }
            finally
            {
                Interlocked.Add(ref rawBytes, -pixels.Length);
            }
        });
    }

    /// <param name="Pixels">A JPEG, or with a shape an array. Null for a message whose picture is only a filler.</param>
    private sealed record Incoming(Message Message, byte[]? Pixels, Shape? Shape);
}
