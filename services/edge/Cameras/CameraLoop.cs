using Egret.Edge.Pictures;
using Egret.Edge.Settings;

namespace Egret.Edge.Cameras;

/// <summary>Reads one camera for as long as the node runs, and opens it again whenever it fails.</summary>
internal sealed class CameraLoop(
    CameraSettings camera, TimeSpan patience, Func<Layout, ViewPipeline> makeView, Log log, TimeProvider clock)
{
    private const long MostSkippedUs = 500_000;

    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1), LongestPause = TimeSpan.FromSeconds(15);

    private readonly FaultLogger fault = log.About(camera.Place);
    private readonly long began = clock.GetTimestamp();
    private TimeSpan pause = FirstPause;
    private ViewPipeline? view;
    private long looked, skipped;

    /// <summary>A camera may be slow to start, or to reach a keyframe, however soon a hub must answer.</summary>
    public TimeSpan LongestWait { get; } =
        TimeSpan.FromSeconds(Math.Max(patience.TotalSeconds, 15) + (3 / camera.Framerate ?? 0));

    public void Run(LoopHeartbeat heartbeat, CancellationToken ct)
    {
        try
        {
            do
            {
                heartbeat.Beat();
                try
                {
                    Watch(heartbeat, ct);
                }
                catch (EdgeException error) when (!ct.IsCancellationRequested)
                {
                    view?.Interrupt();
                    fault.Report($"{error.Message} Trying again.");
                    pause = pause < LongestPause / 2 ? pause * 2 : LongestPause;
                }
            }
            while (!ct.WaitHandle.WaitOne(pause));
        }
        finally
        {
            view?.Dispose();
            log.Info($"{camera.Place.Key}: Looked at {looked} frames, and skipped {skipped}.");
        }
    }

    private void Watch(LoopHeartbeat heartbeat, CancellationToken ct)
    {
        using var stream = camera.Kind == CameraKind.Pi
            ? PiCamera.Open(camera, LongestWait, ct)
            : FfmpegCamera.Open(camera, LongestWait, ct);
        if (view?.Layout != stream.Layout)
        {
            view?.Dispose();
            view = makeView(stream.Layout);
            log.Info($"{camera.Place.Key}: Pictures are {stream.Layout.Width}×{stream.Layout.Height}.");
            if (camera.PrintSettings)
                Print(stream);
        }

        for (var lookedUs = -MostSkippedUs; ; heartbeat.Beat())
        {
            var picture = view.Spare;
            stream.Read(picture, LongestWait, ct);
            (picture.Time, picture.SteadyUs) = (clock.GetLocalNow(), (long)clock.GetElapsedTime(began).TotalMicroseconds);
            if (camera.SkipsToLatest && picture.SteadyUs - lookedUs < MostSkippedUs && stream.Process.HasOutputWaiting)
            {
                skipped++;
                continue;
            }

            view.LookAtSpare();
            (lookedUs, pause) = (picture.SteadyUs, FirstPause / 2);
            looked++;
            fault.Clear();
        }
    }

    private void Print(CameraStream stream)
    {
        if (stream.Facts != "")
            log.Info($"{camera.Place.Key}: {stream.Facts}");
        foreach (var detector in camera.Detectors)
        {
            var roi = stream.Layout.AreaOf(detector.RoiPercent);
            log.Info(
                $"{detector.Place.Key}: The ROI is {roi.Width}×{roi.Height} at ({roi.Left},{roi.Top}), {roi.Pixels} pixels.");
        }
    }
}
