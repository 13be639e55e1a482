using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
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
    private const long QuietNoticeEveryUs = 1_000_000;

    // The tracker asks for pictures of the frames that it has just heard of.
    private const long KeptAwakeUs = 2_000_000;

    private const int PacketsWorthADecoder = 100;

    private readonly long frameEveryUs = Microseconds.FromSeconds(1 / camera.Detect.Fps);
    private FrameAnalyser? analyser;
    private StreamRun? run;
    private long dueUs = long.MinValue;
    private Observation? last;
    private bool waking;

    public RecentFrames Recent { get; } = new();

    /// <summary>Whether the work in hand is so late that its frames should be skipped.</summary>
    public Func<bool> IsBehind { get; init; } = () => false;

    /// <summary>Whether someone is watching, for whom every frame is decoded.</summary>
    public Func<bool> IsWatched { get; init; } = () => false;

    public bool IsAsleep { get; private set; }

    public long Wakes { get; private set; }

    /// <summary>Asleep, each notice that all is quiet counts as one.</summary>
    public long FramesAnalysed { get; private set; }

    public long FramesShed { get; private set; }

    public string DecoderName => run?.Decoder.Name ?? "";

    public (int Width, int Height) DetectSize => analyser?.DetectSize ?? default;

    // A little early counts, or jitter would push every third frame to the fourth.
    private long EarlyUs => frameEveryUs / 10;

    public async ValueTask FeedAsync(MediaItem item, CancellationToken ct)
    {
        switch (item.KindCase)
        {
            case MediaItem.KindOneofCase.Format:
                await FinishRunAsync(ct);
                run = new(item.Format, camera, decoders);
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
            waking = IsAsleep;
            await CatchUpAsync(run, ct);
            await foreach (var frame in run.Decoder.DrainAsync(ct))
                await TakeAsync(frame, ct);
            run.Dispose();
        }

        (run, last, dueUs, IsAsleep, waking) = (null, null, long.MinValue, false, false);
        Recent.Clear();
    }

    public void Dispose()
    {
        run?.Dispose();
        Recent.Clear();
    }

    private async ValueTask FeedAsync(StreamRun current, Packet packet, CancellationToken ct)
    {
        current.Kept.Add(packet);
        current.Sleep.Shape.Add(packet);
        var step = SleepStep.Wake;
        if (MaySleep(current) && current.Sleep.IsReady)
            step = IsAsleep ? current.Sleep.Watch() : current.Sleep.FallAsleep();
        if (step == SleepStep.Sleep || (step == SleepStep.Look && await LookAsync(current, packet, ct)))
        {
            await SleepOnAsync(current, packet);
            return;
        }

        (waking, IsAsleep) = (IsAsleep, false);
        if (waking)
        {
            Wakes++;
            current.Lone.Dispose();
        }

        // Frames that will not be analysed wait for one that will. Those before a keyframe are then never decoded.
        if (waking || IsWanted(packet) || !current.Decoder.CanSleep || !current.Kept.HasRoom)
        {
            await CatchUpAsync(current, ct);
            if (MaySleep(current))
                current.Sleep.Learn();
            current.Kept.KeepFrom(Math.Min(packet.TimeUs, packet.DecodeTimeUs) - KeptAwakeUs);
        }

        waking = false;
    }

    private bool MaySleep(StreamRun current) =>
        camera.Detect.Sleep
        && analyser?.IsQuiet == true
        && last is not null
        && current.Decoder.CanSleep
        && current.Kept.HasRoom
        && !IsWatched();

    /// <summary>Compares a keyframe with the scene. Returns whether all is still quiet.</summary>
    private async ValueTask<bool> LookAsync(StreamRun current, Packet keyframe, CancellationToken ct)
    {
        if (current.Sleep.Shape.IsAllKeyframes && !IsDue(keyframe.TimeUs))
            return true;
        using var frame = current.Lone.Decode(keyframe, smooth: !current.MaySkipSmoothing);
        return frame is not null
            && (frame.Width, frame.Height) == analyser?.FrameSize
            && await AnalyseAsync(frame, asleep: true, ct);
    }

    private async ValueTask SleepOnAsync(StreamRun current, Packet packet)
    {
        if (!IsAsleep)
            Recent.DropFrames();
        IsAsleep = true;
        // The tracker's clock goes only forward, so what has been called quiet can no longer be analysed. The last second
        // or two are therefore left open for a wake.
        if (packet.DecodeTimeUs - last!.TimeUs >= 2 * QuietNoticeEveryUs)
            await PublishAsync(QuietAt(packet.DecodeTimeUs - QuietNoticeEveryUs, last));
        // In whole steps, so that a wake analyses the very frames that would have been analysed awake.
        if (IsDue(last.TimeUs))
            dueUs += (((last.TimeUs + EarlyUs - dueUs) / frameEveryUs) + 1) * frameEveryUs;
        current.Kept.KeepFrom(last.TimeUs);
        // Only a new decoder frees the frames of the old. That one stays if it saves a wake from decoding a long stretch again.
        if (current.HasDecoded && current.Next - current.Kept.First < PacketsWorthADecoder)
            Reopen(current);
    }

    private async ValueTask CatchUpAsync(StreamRun current, CancellationToken ct)
    {
        for (current.Next = Math.Max(current.Next, current.Kept.First); current.Next < current.Kept.End; current.Next++)
        {
            var packet = current.Kept[current.Next];
            if (current.Format.Codec == VideoCodec.Mjpeg ? !IsDue(packet.TimeUs) : EndsGroupUnwanted(current))
                continue;
            current.HasDecoded = true;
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
                current.Next--;
            }
        }
    }

    /// <summary>Whether nothing is wanted from the next packet up to a keyframe, in a stream that does not reorder.</summary>
    private bool EndsGroupUnwanted(StreamRun current)
    {
        if (current.Sleep.Shape.Reorders || !current.Decoder.CanSleep)
            return false;
        for (var number = current.Next; number < current.Kept.End; number++)
        {
            var packet = current.Kept[number];
            if (packet.Keyframe)
                return number > current.Next && Slices.StartAfresh(current.Format.Codec, packet);
            if (IsWanted(packet))
                return false;
        }

        return false;
    }

    private bool IsWanted(Packet packet) => IsDue(packet.TimeUs) || IsWatched();

    private void Reopen(StreamRun current)
    {
        current.Decoder.Dispose();
        (current.Decoder, current.HasDecoded, current.Next) = (decoders.Open(current.Format), false, current.Kept.First);
    }

    private bool IsDue(long timeUs) => timeUs + EarlyUs >= dueUs;

    private async ValueTask TakeAsync(Frame frame, CancellationToken ct)
    {
        using (frame)
        {
            Recent.OnDecoded(frame);
            if (!IsDue(frame.TimeUs))
                return;
            // What a wake catches up on is late by design.
            if (waking || !IsBehind())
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
            analyser = new(camera, finder, (frame.Width, frame.Height), run?.Format.TrueAspect(), () => !waking && IsBehind());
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
        run?.Sleep.OnAnalysed(frame.TimeUs, analyser.IsQuiet);
        if (!asleep)
            ScheduleAfter(frame.TimeUs);
        await PublishAsync(observation);
        return true;
    }

    private ValueTask PublishAsync(Observation observation)
    {
        FramesAnalysed++;
        last = observation;
        return publish(observation);
    }

    private static Observation QuietAt(long timeUs, Observation before) => new()
    {
        Camera = before.Camera,
        TimeUs = timeUs,
        Width = before.Width,
        Height = before.Height,
        Asleep = true,
        ShakeX = before.ShakeX,
        ShakeY = before.ShakeY,
    };

    private void ScheduleAfter(long timeUs) => dueUs = (timeUs - frameEveryUs >= dueUs ? timeUs : dueUs) + frameEveryUs;
}
