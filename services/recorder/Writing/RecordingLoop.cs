using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Sharing;
using Egret.Recorder.Journal;
using Egret.Recorder.Live;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Writing;

internal sealed record RecordingSettings(bool Audio);

/// <summary>Records each camera on a thread of its own, so that a disk that hangs holds up nothing else.</summary>
internal sealed class RecordingLoop(
    ILiveMedia live,
    RecordingFiles files,
    GapLog gaps,
    IHostApplicationLifetime lifetime,
    LiveConfig config,
    TimeProvider clock,
    [FromKeyedServices(RecorderRegistration.Service)] ICameraShare share,
    ILogger<RecordingLoop> logger) : PerCameraService<RecordingSettings>(config, clock, logger, share)
{
    // Two minutes of a 4 Mbit/s camera. It is taken only while the disk is behind.
    private const long QueueBytes = 64 << 20;

    // Waking for each packet would cost more than writing it.
    private const int BatchMs = 500;

    private readonly TimeProvider clock = clock;

    protected override RecordingSettings? SettingsOf(CameraConfig camera) =>
        camera.Record.Enabled && camera.Ffmpeg.InputFor(Role.Record) is not null ? new(camera.Record.Audio) : null;

    protected override Task RunAsync(string camera, RecordingSettings settings, CancellationToken ct) => Task.Factory.StartNew(
        () => Record(camera, settings, ct), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Record(string camera, RecordingSettings settings, CancellationToken ct)
    {
        var recorder = new CameraRecorder(camera, files, gaps.Of(camera, Share.LeaseOf(camera)?.Earlier ?? default), clock);
        var request = new SubscribeRequest
        {
            Camera = camera,
            Role = InputRole.Record,
            IncludeAudio = settings.Audio,
            MaxDelayMs = BatchMs,
            Originals = true,
        };
        var batches = live.ReadAsync(request, QueueBytes, ct).GetAsyncEnumerator(CancellationToken.None);
        try
        {
            while (Await(batches.MoveNextAsync().AsTask(), recorder))
            {
                foreach (var item in batches.Current.Items)
                    recorder.Take(item);
                recorder.Tick();
            }
        }
        finally
        {
            End(
                camera,
                recorder,
                reconfigured: ct.IsCancellationRequested && !lifetime.ApplicationStopping.IsCancellationRequested);
            batches.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private void End(string camera, CameraRecorder recorder, bool reconfigured)
    {
        if (!Share.Holds(camera))
        {
            recorder.EndRun();
            gaps.HandOver(camera);
        }
        else if (reconfigured)
        {
            recorder.Break(GapCause.Reconfigured, "Recording was turned off or changed in the config.");
        }
        else
        {
            recorder.Break(GapCause.EgretStopped, CameraGapTracker.Stopped);
        }
    }

    private static bool Await(Task<bool> next, CameraRecorder recorder)
    {
        while (Task.WaitAny([next], BatchMs + 200) < 0)
            recorder.Tick();
        return next.GetAwaiter().GetResult();
    }
}
