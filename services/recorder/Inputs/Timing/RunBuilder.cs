using Egret.Contracts;
using Egret.Recorder.Inputs.Video;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Timing;

/// <summary>
/// Turns the frames of one connection into runs on the wall clock. Video and sound are each anchored by when they arrive,
/// which keeps them in step without trusting a camera's RTCP reports or its idea of the date.
/// </summary>
/// <param name="earlierUs">The newest time of the previous connection, which this one does not overlap.</param>
internal sealed class RunBuilder(long earlierUs, Action<string> notice)
{
    private const long SettleUs = 300_000;
    private const long AwaitAudioUs = 3 * Microseconds.PerSecond;
    private const long AudioLapseUs = 5 * Microseconds.PerSecond;
    private const long LongestOverlapUs = 10 * Microseconds.PerSecond;
    private const int MostHeld = 500;

    private readonly VideoTimeline timeline = new(notice);
    private readonly StreamClock audioClock = new();
    private List<Entry>? held = [];
    private long? firstKeyframeAtUs;
    private long firstStampUs;
    private bool mayLead = true;
    private long newestArrivalUs;
    private long audioHeardAtUs;
    private long audioStampUs;
    private long audioFromUs;
    private StreamFormat? video;
    private AudioFormat? runAudio;

    /// <summary>
    /// The sound that the camera announced. A format names it only while it really comes, or players would wait for it.
    /// </summary>
    public AudioFormat? Audio { get; set; }

    /// <summary>For the caller to take and clear.</summary>
    public List<MediaItem> Ready { get; } = [];

    /// <summary>Whether the moment at which a frame arrives decides its time.</summary>
    public bool NeedsPromptFrames => held is not null || timeline.UsesArrivalTimes;

    public void AddVideo(VideoFrame frame, long stampUs, long arrivalUs)
    {
        if (firstKeyframeAtUs is null)
        {
            if (frame is not { Keyframe: true, Format: not null })
                return;
            (firstKeyframeAtUs, firstStampUs) = (arrivalUs, stampUs);
        }
        else if (mayLead)
        {
            // In an open GOP, these depend on pictures from before the connection. Only H.265 marks them.
            if (frame.Leading || (frame.Reorder > 0 && firstStampUs - stampUs is > 0 and < 2 * Microseconds.PerSecond))
                return;
            mayLead = false;
        }

        newestArrivalUs = arrivalUs;
        var (timeUs, decodeUs, startsRun) = timeline.Next(frame, stampUs, arrivalUs);
        var packet = new Packet { TimeUs = timeUs, DecodeTimeUs = decodeUs, Keyframe = frame.Keyframe, Data = frame.Data };
        Take(new(packet, frame.Format, startsRun), timeline.Clock, arrivalUs);
        var waitUs = Audio is null || audioClock.IsAnchored ? SettleUs : AwaitAudioUs;
        if (held is not null && (Math.Abs(arrivalUs - firstKeyframeAtUs.Value) >= waitUs || held.Count >= MostHeld))
            Release();
    }

    public void AddAudio(ByteString data, long stampUs, long arrivalUs)
    {
        var leapt = stampUs < audioStampUs - 200_000 || audioClock.ToWall(stampUs) > arrivalUs + AudioLapseUs;
        if (!audioClock.IsAnchored || audioClock.IsAdrift || (leapt && Math.Abs(stampUs - audioStampUs) > 200_000))
            audioClock.Anchor(stampUs, arrivalUs);
        (audioStampUs, audioHeardAtUs) = (stampUs, arrivalUs);
        if (firstKeyframeAtUs is null || held?.Count >= MostHeld)
            audioClock.Settle(stampUs, arrivalUs);
        else
            Take(new(new() { TimeUs = stampUs, DecodeTimeUs = stampUs, Audio = true, Data = data }), audioClock, arrivalUs);
    }

    /// <summary>Gives up the first frames, which are held until their burst has shown where the clock stands.</summary>
    public void Release()
    {
        if (held is not [var first, ..] entries)
            return;
        held = null;
        if (earlierUs - timeline.Clock.ToWall(first.Packet.DecodeTimeUs) is >= 0 and < LongestOverlapUs)
            timeline.Clock.Anchor(first.Packet.DecodeTimeUs, earlierUs + 1000);
        entries.ForEach(Emit);
    }

    private void Take(Entry entry, StreamClock clock, long arrivalUs)
    {
        if (held is null)
        {
            clock.Observe(entry.Packet.DecodeTimeUs, arrivalUs);
            Emit(entry);
        }
        else
        {
            clock.Settle(entry.Packet.DecodeTimeUs, arrivalUs);
            held.Add(entry);
        }
    }

    private void Emit(Entry entry)
    {
        var packet = entry.Packet;
        var clock = packet.Audio ? audioClock : timeline.Clock;
        (packet.TimeUs, packet.DecodeTimeUs) = (clock.ToWall(packet.TimeUs), clock.ToWall(packet.DecodeTimeUs));
        if (packet.Audio)
        {
            if (runAudio is null || packet.TimeUs < audioFromUs)
                return;
            audioFromUs = packet.TimeUs + 1000;
        }
        else if (packet.Keyframe && entry.Format is { } format)
        {
            var audio = newestArrivalUs - audioHeardAtUs < AudioLapseUs ? Audio : null;
            if (entry.StartsRun || !format.Equals(video) || !Equals(audio, runAudio))
            {
                (video, runAudio, audioFromUs) = (format, audio, packet.DecodeTimeUs);
                Ready.Add(new() { Format = new(format) { Audio = audio } });
            }
        }

        Ready.Add(new() { Packet = packet });
    }

    private readonly record struct Entry(Packet Packet, StreamFormat? Format = null, bool StartsRun = false);
}
