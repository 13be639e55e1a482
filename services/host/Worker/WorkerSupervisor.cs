using System.ComponentModel;
using Egret.Config;
using Egret.Host.Serving;
using Egret.Os;
using Egret.Platform;
using Egret.Platform.Rpc;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Host.Worker;

/// <summary>
/// Keeps the worker running. Its standard input carries the config, a line a version, and ends when the parent does.
/// Its standard output carries a heartbeat, and its standard error its log.
/// </summary>
internal sealed partial class WorkerSupervisor(
    WorkerState state,
    IReadOnlyList<Service> services,
    IServiceProvider provider,
    LiveConfig config,
    DataFolder data,
    RecentLogging log,
    TimeProvider clock,
    ILogger<WorkerSupervisor> logger) : BackgroundService
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    // A worker that has lasted this long has started well.
    private static readonly TimeSpan Steady = TimeSpan.FromMinutes(1);

    // It outlasts the worker, which would otherwise report each of its calls as failed.
    private RpcServer? server;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(0.2), TimeSpan.FromSeconds(30));
        while (!stoppingToken.IsCancellationRequested)
        {
            var started = clock.GetTimestamp();
            var ending = await RunWorkerAsync(stoppingToken);
            state.OnEnded(ending);
            if (clock.GetElapsedTime(started) > Steady)
                backoff.Reset();
            await Task.Delay(backoff.Next(), clock, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            // Ctrl+C reaches the worker too, which is no fault.
            if (!stoppingToken.IsCancellationRequested)
                LogEnded(logger, ending);
        }

        await StopListeningAsync();
        state.Folder.Delete();
    }

    /// <summary>Gives the next worker a folder with its parent's socket in it. Cleaners of /tmp remove both.</summary>
    private async Task ListenAsync()
    {
        if (server is not null && File.Exists(state.Folder.ParentSocket))
        {
            File.Delete(state.Folder.WorkerSocket);
            return;
        }

        if (server is not null || !Directory.Exists(state.Folder.Path))
        {
            await StopListeningAsync();
            state.Folder = WorkerFolder.Create();
        }

        server = new(provider, state.Folder.ParentSocket);
        await server.StartAsync(CancellationToken.None);
    }

    private async Task StopListeningAsync()
    {
        if (server is null)
            return;
        await server.StopAsync(CancellationToken.None);
        await server.DisposeAsync();
        server = null;
    }

    /// <returns>How it ended.</returns>
    private async Task<string> RunWorkerAsync(CancellationToken ct)
    {
        try
        {
            await ListenAsync();
            var names = string.Join(',', services.Select(service => service.Name));
            // It stores nothing, so it needs no time to stop.
            await using var worker = new ChildProgram(
                SelfProcess.StartInfo("worker", state.Folder.Path, data.Root, names), onErrorLine: log.AddWorkerLine,
                killsTree: true);
            return await WatchAsync(worker, ct);
        }
        catch (Exception error) when (error is Win32Exception or IOException or UnauthorizedAccessException)
        {
            return $"could not be started ({error.Message})";
        }
    }

    private async Task<string> WatchAsync(ChildProgram worker, CancellationToken ct)
    {
        using var heartbeats = new StreamReader(worker.Output, leaveOpen: true);
        using var running = CancellationTokenSource.CreateLinkedTokenSource(ct);
        var sending = SendConfigAsync(worker.Input, running.Token);
        try
        {
            var (started, hasListened) = (clock.GetTimestamp(), false);
            while (await heartbeats.ReadLineAsync(ct).AsTask().WaitAsync(Heartbeat * 6, clock, ct) is not null)
            {
                // The connections that are open would last, but no new one could be made.
                var listens = File.Exists(state.Folder.WorkerSocket);
                if (!File.Exists(state.Folder.ParentSocket) || (hasListened && !listens))
                    return "lost its sockets, which something removed from the temporary folder";
                hasListened = listens;
                if (clock.GetElapsedTime(started) > Steady)
                    state.OnSteady();
            }

            var code = await worker.WaitForExitAsync(ct);
            return code > 128 ? $"was ended by signal {code - 128}" : $"exited with code {code}";
        }
        catch (Exception error) when (error is TimeoutException or OperationCanceledException)
        {
            return "stopped answering";
        }
        finally
        {
            await running.CancelAsync();
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task SendConfigAsync(Stream input, CancellationToken ct)
    {
        for (var current = config.Current; ; current = await config.NextAsync(current, ct))
        {
            await input.WriteAsync(
                System.Text.Encoding.UTF8.GetBytes(ConfigJson.Write(current).ReplaceLineEndings("") + "\n"),
                ct);
            await input.FlushAsync(ct);
        }
    }

    [LoggerMessage(LogLevel.Error, "The detection worker {Ending}, and is started again. Recording was not affected.")]
    private static partial void LogEnded(ILogger logger, string ending);
}
