using Egret.Platform;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Decoder;

/// <summary>Says once that detection has fallen behind, and once that it has caught up. A brief lapse gets no line.</summary>
internal sealed partial class OverloadNotice(ILogger logger)
{
    private const int LooksToWarn = 3, LooksToClear = 12;

    private bool warned;
    private int looks;

    public void Observe(int camerasBehind, int cameras)
    {
        looks = (camerasBehind > 0) == warned ? 0 : looks + 1;
        if (looks < (warned ? LooksToClear : LooksToWarn))
            return;
        (warned, looks) = (!warned, 0);
        if (warned)
            LogBehind(logger, camerasBehind, cameras);
        else
            LogCaughtUp(logger);
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Detection is behind on {Behind} of {Cameras} cameras, and skips frames. Recording is not affected. " +
        "Detect on sub-streams, lower detect.fps, or add cores.")]
    private static partial void LogBehind(ILogger logger, int behind, int cameras);

    [LoggerMessage(LogLevel.Information, "Detection keeps up again.")]
    private static partial void LogCaughtUp(ILogger logger);

    internal sealed class Loop(CameraWatcher watcher, Loops loops, ILogger<OverloadNotice> logger) : BackgroundService
    {
        private readonly OverloadNotice notice = new(logger);

        protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
            loops.RepeatAsync("Watching for overload", TimeSpan.FromSeconds(5), LookAsync, stoppingToken);

        private Task LookAsync(CancellationToken ct)
        {
            notice.Observe(watcher.Running.Values.Count(camera => camera.Status().ShedFps > 0), watcher.Running.Count);
            return Task.CompletedTask;
        }
    }
}
