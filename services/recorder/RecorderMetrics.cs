using System.Diagnostics.Metrics;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Live;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Recorder.Writing;

namespace Egret.Recorder;

/// <summary>Reads only memory, so that it answers while the disk hangs.</summary>
internal sealed class RecorderMetrics(
    LiveMediaRouter router, RecordingFiles files, SpaceGuard guard, LiveConfig config, TimeProvider clock)
    : Instruments("Egret.Recorder")
{
    private readonly long startedUs = clock.NowUs();

    protected override void Create()
    {
        Meter.CreateObservableCounter(
            "egret.recorder.frames_received",
            () => router.Status().Inputs.Select(input => new Measurement<long>(
                input.FramesReceived,
                CameraTag(input.Camera),
                new("input", input.Roles.Contains(InputRole.Record) ? "record" : "detect"))),
            description: "Frames that have come from the camera.");
        Meter.CreateObservableCounter(
            "egret.recorder.written",
            () => PerRecordedCamera(written => written.Bytes),
            "By",
            "Footage written to the disk.");
        Meter.CreateObservableGauge(
            "egret.recorder.footage_age",
            () => PerRecordedCamera(
                written => Microseconds.ToSeconds(Math.Max(0, clock.NowUs() - Math.Max(written.EndUs, startedUs))),
                // A node that has nothing to show is not at fault.
                withNodes: false),
            "s",
            "The time since the newest frame that was written, or since the recorder started.");
        Meter.CreateObservableGauge(
            "egret.recorder.disk_free", () => OfDisk(space => space.FreeBytes), "By", "Room left on the recordings' disk.");
        Meter.CreateObservableGauge(
            "egret.recorder.disk_size", () => OfDisk(space => space.TotalBytes), "By", "The size of the recordings' disk.");
    }

    private IEnumerable<Measurement<double>> PerRecordedCamera(
        Func<(long Bytes, long EndUs), double> value, bool withNodes = true) =>
        router.Status().Inputs
            .Where(input => input.Roles.Contains(InputRole.Record)
                && config.Current.Cameras.GetValueOrDefault(input.Camera) is { Record.Enabled: true } camera
                && (withNodes || HubCameras.ViewOf(camera) is null))
            .Select(input => new Measurement<double>(value(files.WrittenOf(input.Camera)), CameraTag(input.Camera)));

    private IEnumerable<Measurement<long>> OfDisk(Func<DiskSpace, long> value) =>
        guard.LastSpace is { } space ? [new(value(space))] : [];
}
