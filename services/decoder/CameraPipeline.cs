using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Looking;
using Egret.Decoder.Pictures;
using Egret.Decoder.Sleep;
using Egret.Decoder.Video;

namespace Egret.Decoder;

/// <summary>
/// One camera, from packets to observations. It knows no clock but the stream's, so a file gives what a camera would.
/// </summary>
internal sealed class CameraPipeline(
    CameraConfig camera, VideoDecoders decoders, ObjectFinder finder, Func<Observation, ValueTask> publish) : IDisposable
{
    private readonly long frameEveryUs = Microseconds.FromSeconds(1 / camera.Detect.Fps);
    private FrameAnalyser? analyser;
    private Run? run;
    private long dueUs = long.MinValue;
    private long seenUs;

    public RecentFrames Recent { get; } = new();

    /// <summary>Whether the work in hand is so late that its frames should be skipped.</summary>
    public Func<bool> IsBehind { get; init; } = () => false;

    /// <summary>Whether someone is watching, for whom every frame is decoded.</summary>
    public Func<bool> IsWatched { get; init; } = () => false;

    public bool IsAsleep { get; private set; }

    public long FramesAnalysed { get; private set; }

    public long FramesShed { get; private set; }

    public string DecoderName => run?.Decoder.Name ?? "";

    public (int Width, int Height) DetectSize => analyser?.DetectSize ?? default;

    public async ValueTask FeedAsync(MediaItem item, CancellationToken ct)
    {
        switch (item.KindCase)
        {
            case MediaItem.KindOneofCase.Format:
                await FinishRunAsync(ct);
                run = new(item.Format, decoders.Open(item.Format));
                Recent.Begin(run.Format, run.Kept);
                break;
            case MediaItem.KindOneofCase.Packet when run is not null && !item.Packet.Audio:
                await FeedAsync(run, item.Packet, ct);
                break;
            case MediaItem.KindOneofCase.RawFrame
                when item.RawFrame is var raw && raw.Data.Length == Frame.Yuv420Bytes(raw.Width, raw.Height):
                await TakeAsync(Frame.Yuv420(raw.TimeUs, raw.Width, raw.Height, planes => raw.Data.Span.CopyTo(planes)), ct);
                break;
            case MediaItem.KindOneofCase.Interruption:
                await FinishRunAsync(ct);
                await publish(new() { Camera = camera.Name, TimeUs = item.Interruption.TimeUs, Interrupted = true });
                break;
        }
    }

    /// <summary>Analyses what is still held: the last moments before a camera goes dark matter most.</summary>
    public async ValueTask FinishRunAsync(CancellationToken ct)
    {
        if (run is not null)
        {
            await CatchUpAsync(run, ct);
            await foreach (var frame in run.Decoder.DrainAsync(ct))
                await TakeAsync(frame, ct);
            run.Decoder.Dispose();
        }

        (run, dueUs, IsAsleep) = (null, long.MinValue, false);
        Recent.Clear();
    }

    public void Dispose()
    {
        run?.Decoder.Dispose();
        Recent.Clear();
    }

    private async ValueTask FeedAsync(Run current, Packet packet, CancellationToken ct)
    {
        var quiet = analyser?.IsQuiet == true;
        var held = current.Next < current.Kept.End;
        current.Sizes.Observe(packet, quiet);
        var startsGroup = current.Kept.Add(packet);
        current.Reorders |= packet.TimeUs != packet.DecodeTimeUs;
        if (startsGroup)
            current.Sleep.OnKeyframe(packet.TimeUs);

        var maySleep =
            quiet
            && camera.Detect.Sleep
            && current.Decoder.CanSleep
            && current.Kept.HasRoom
            && !current.Sizes.Ringing
            && !IsWatched();
        IsAsleep =
            maySleep
            && (startsGroup
                    ? held && await PeekAsync(current, packet, ct)
                    : current.Sleep.MayHold(packet.DecodeTimeUs, seenUs));
        // Frames that will not be analysed wait for one that will. Those before a keyframe are then never decoded.
        if (!IsAsleep && (IsWanted(packet) || !current.Decoder.CanSleep || !current.Kept.HasRoom))
            await CatchUpAsync(current, ct);
    }

    /// <summary>Looks at a keyframe, skipping the packets before it. Returns whether all is still quiet.</summary>
    private async ValueTask<bool> PeekAsync(Run current, Packet keyframe, CancellationToken ct)
    {
        Recent.DropFrames();
        // A decoder that has been awake keeps a pool of frames, which only a new one lets go of.
        if (current.Next > current.Kept.First + 1)
            Reopen(current);
        current.Decoder.Reset();
        current.Decoder.Allow(new(current.MaySkipSmoothing, SkipUnreferenced: false));
        var frames = await current.Decoder.DecodeAsync(keyframe, ct).ToListAsync(ct);
        // A stream that reorders frames holds this one back, and must start over once it has been forced out.
        var drained = frames.Count == 0;
        if (drained)
            frames = await current.Decoder.DrainAsync(ct).ToListAsync(ct);
        try
        {
            if (frames is [var frame]
                && (frame.Width, frame.Height) == analyser?.FrameSize
                && await AnalyseAsync(frame, asleep: true, ct))
            {
                // If nothing is to be decoded before the next keyframe, the decoder's 8 MB need not wait for it.
                var idle = current.Sleep.MayHold(keyframe.DecodeTimeUs, seenUs);
                if (idle)
                    Reopen(current);
                current.Next = drained || idle ? current.Kept.GroupStart : current.Kept.End;
                current.Kept.DropOlderGroup();
                return true;
            }
        }
        finally
        {
            frames.ForEach(frame => frame.Dispose());
        }

        current.Decoder.Reset();
        current.Next = current.Kept.First;
        return false;
    }

    private async ValueTask CatchUpAsync(Run current, CancellationToken ct)
    {
        for (current.Next = Math.Max(current.Next, current.Kept.First); current.Next < current.Kept.End; current.Next++)
        {
            var packet = current.Kept[current.Next];
            if (current.Format.Codec == VideoCodec.Mjpeg ? !IsDue(packet.TimeUs) : EndsGroupUnwanted(current))
                continue;
            current.Decoder.Allow(new(current.MaySkipSmoothing, SkipUnreferenced: !IsWanted(packet)));
            try
            {
                await foreach (var frame in current.Decoder.DecodeAsync(packet, ct))
                    await TakeAsync(frame, ct);
            }
            catch (NotSupportedException error)
            {
                decoders.FallBack(error.Message);
                Reopen(current);
                current.Next = current.Kept.First - 1;
            }
        }
    }

    /// <summary>Whether nothing is wanted from the next packet up to a keyframe, in a stream that does not reorder.</summary>
    private bool EndsGroupUnwanted(Run current)
    {
        for (var number = current.Next; number < current.Kept.End && !current.Reorders && current.Decoder.CanSleep; number++)
        {
            var packet = current.Kept[number];
            if (packet.Keyframe)
                return number > current.Next && AnnexB.StartsAfresh(current.Format.Codec, packet);
            if (IsWanted(packet))
                return false;
        }

        return false;
    }

    private bool IsWanted(Packet packet) => IsDue(packet.TimeUs) || IsWatched();

    private void Reopen(Run current)
    {
        current.Decoder.Dispose();
        current.Decoder = decoders.Open(current.Format);
    }

    // A little early counts, or jitter would push every third frame to the fourth.
    private bool IsDue(long timeUs) => timeUs + (frameEveryUs / 10) >= dueUs;

    private async ValueTask TakeAsync(Frame frame, CancellationToken ct)
    {
        using (frame)
        {
            Recent.OnDecoded(frame);
            if (!IsDue(frame.TimeUs))
                return;
            if (!IsBehind())
            {
                await AnalyseAsync(frame, asleep: false, ct);
                return;
            }

            FramesShed++;
            ScheduleAfter(frame.TimeUs);
        }
    }

    private async ValueTask<bool> AnalyseAsync(Frame frame, bool asleep, CancellationToken ct)
    {
        if (analyser is null || analyser.FrameSize != (frame.Width, frame.Height))
            analyser = new(camera, finder, frame.Width, frame.Height, run?.Format.TrueAspect());
        using var span = FrameTrace.Begin(camera.Name, frame.TimeUs);
        var waited = finder.TimeWaited;
        var observation = await analyser.AnalyseAsync(frame, asleep, ct);
        span?.Conclude(observation, detectorAsked: finder.TimeWaited != waited);
        if (observation is null)
            return false;
        if (observation.Sightings.Count > 0)
            Recent.OnSighted(frame);
        else
            Recent.OnNothingSighted();
        FramesAnalysed++;
        seenUs = frame.TimeUs;
        ScheduleAfter(frame.TimeUs);
        await publish(observation);
        return true;
    }

    private void ScheduleAfter(long timeUs) => dueUs = (timeUs - frameEveryUs >= dueUs ? timeUs : dueUs) + frameEveryUs;

    /// <summary>What belongs to one unbroken stretch of the stream.</summary>
    private sealed class Run(StreamFormat format, IVideoDecoder decoder)
    {
        public StreamFormat Format => format;

        public IVideoDecoder Decoder { get; set; } = decoder;

        public KeptPackets Kept { get; } = new();

        public SleepRule Sleep { get; } = new();

        public SizeAlarm Sizes { get; } = new();

        public bool Reorders { get; set; }

        /// <summary>
        /// The loop filter is a third of the work. In a picture this large, what builds up without it in a short group of
        /// frames hardly shows.
        /// </summary>
        public bool MaySkipSmoothing =>
            format is { Codec: VideoCodec.H264, Height: >= 1000 } && Kept.LastGroupLength is > 0 and <= 64;

        /// <summary>The number of the packet that the decoder needs next.</summary>
        public long Next { get; set; }
    }
}
