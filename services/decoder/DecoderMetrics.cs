using System.Diagnostics.Metrics;
using Egret.Platform;

namespace Egret.Decoder;

internal sealed class DecoderMetrics(CameraWatcher watcher) : Instruments("Egret.Decoder")
{
    protected override void Create()
    {
        Count("frames_analysed", null, "Frames searched for motion and objects.", camera => camera.Pipeline.FramesAnalysed);
        Count("frames_shed", null, "Frames not analysed because detection was behind.", camera => camera.FramesShed);
        Count("asleep", "s", "Time in which only single frames were decoded.", camera => camera.TimeAsleep.TotalSeconds);
        Count("wakes", null, "Times that a sleeping camera woke.", camera => camera.Pipeline.Wakes);
        Count("inferences", null, "Pictures that the detector has looked at.", camera => camera.Finder.Inferences);
        Count("inference", "s", "Time spent waiting for the detector.", camera => camera.Finder.TimeWaited.TotalSeconds);
    }

    private void Count(string name, string? unit, string description, Func<WatchedCamera, double> total) =>
        Meter.CreateObservableCounter(
            $"egret.decoder.{name}",
            () => watcher.Running.Select(camera => new Measurement<double>(total(camera.Value), CameraTag(camera.Key))),
            unit,
            description);
}
