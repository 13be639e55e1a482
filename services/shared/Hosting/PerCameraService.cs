using Egret.Config;
using Egret.Platform.Sharing;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Platform;

/// <summary>
/// Runs one loop per enabled camera. A loop that fails is restarted with backoff, and harms no other.
/// When the config changes, only the loops whose settings changed are restarted.
/// </summary>
/// <typeparam name="TSettings">The part of the config that a loop depends on. It is compared as JSON.</typeparam>
/// <param name="share">The cameras of this replica. Absent: every replica runs a loop for every camera.</param>
public abstract partial class PerCameraService<TSettings>(
    LiveConfig config, TimeProvider clock, ILogger logger, ICameraShare? share = null) : BackgroundService
    where TSettings : class
{
    protected ICameraShare Share { get; } = share ?? CameraShare.Everything;

    /// <summary>Null when this camera needs no loop.</summary>
    protected abstract TSettings? SettingsOf(CameraConfig camera);

    /// <summary>Runs until cancelled. A camera's next loop starts only once its last has ended.</summary>
    protected abstract Task RunAsync(string camera, TSettings settings, CancellationToken ct);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Dictionary<string, Loop> loops = [];
        try
        {
            await foreach (var current in config.FollowAsync(Share, stoppingToken))
            {
                foreach (var name in current.Cameras.Keys.Union(loops.Keys).ToList())
                {
                    var settings = current.Cameras.GetValueOrDefault(name) is { Enabled: true } camera && Share.Holds(name)
                        ? SettingsOf(camera)
                        : null;
                    var running = loops.GetValueOrDefault(name);
                    if (ConfigJson.Same(running?.Settings, settings))
                        continue;
                    var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
                    loops[name] = new(settings, stop, ReplaceAsync(running, name, settings, stop.Token));
                }
            }
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            await Task.WhenAll(loops.Values.Select(loop => loop.EndAsync()));
        }
    }

    private async Task ReplaceAsync(Loop? previous, string camera, TSettings? settings, CancellationToken ct)
    {
        await (previous?.EndAsync() ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var backoff = new Backoff(TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(10));
        string? lastFailure = null;
        while (settings is not null && !ct.IsCancellationRequested)
        {
            var (started, calleeAway) = (clock.GetTimestamp(), false);
            try
            {
                await RunAsync(camera, settings, ct);
            }
            catch (Exception error)
            {
                var cause = (error as RpcException)?.Status.Detail ?? error.Message;
                if (!ct.IsCancellationRequested && cause != lastFailure)
                    LogFailed(logger, camera, cause, error is UserErrorException or RpcException ? null : error);
                (lastFailure, calleeAway) = (cause, error is RpcException { StatusCode: StatusCode.Unavailable });
            }

            if (clock.GetElapsedTime(started) > TimeSpan.FromMinutes(1))
            {
                backoff.Reset();
                lastFailure = null;
            }

            // Asking again costs nothing, and its successor is due within seconds.
            if (calleeAway)
                backoff.Reset();
            await Task.Delay(backoff.Next(), clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Camera}: {Cause} Trying again.")]
    private static partial void LogFailed(ILogger logger, string camera, string cause, Exception? error);

    private sealed record Loop(TSettings? Settings, CancellationTokenSource Stop, Task Task)
    {
        public async Task EndAsync()
        {
            await Stop.CancelAsync();
            await Task;
            Stop.Dispose();
        }
    }
}
