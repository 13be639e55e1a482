using System.ComponentModel;
using System.Diagnostics;
using Egret.Config;
using Egret.Host.Serving;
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
    WorkerFolder folder,
    IReadOnlyList<Service> services,
    IServiceProvider provider,
    LiveConfig config,
    DataFolder data,
    RecentLogging log,
    TimeProvider clock,
    ILogger<WorkerSupervisor> logger) : BackgroundService
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // It outlasts the worker, which would otherwise report each of its calls as failed.
        await using var server = new RpcServer(provider, folder.ParentSocket);
        await server.StartAsync(CancellationToken.None);
        var backoff = new Backoff(TimeSpan.FromSeconds(0.2), TimeSpan.FromSeconds(30));
        while (!stoppingToken.IsCancellationRequested)
        {
            var started = clock.GetTimestamp();
            var ending = await RunWorkerAsync(stoppingToken);
            if (clock.GetElapsedTime(started) > TimeSpan.FromMinutes(1))
                backoff.Reset();
            await Task.Delay(backoff.Next(), clock, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            // Ctrl+C reaches the worker too, which is no fault.
            if (!stoppingToken.IsCancellationRequested)
                LogEnded(logger, ending);
        }

        await server.StopAsync(CancellationToken.None);
        folder.Delete();
    }

    /// <returns>How it ended.</returns>
    private async Task<string> RunWorkerAsync(CancellationToken ct)
    {
        using var worker = new Process { StartInfo = StartInfo() };
        try
        {
            worker.Start();
        }
        catch (Win32Exception error)
        {
            return $"could not be started ({error.Message})";
        }

        var errors = worker.StandardError;
        new Thread(() => log.FollowWorker(errors)) { IsBackground = true, Name = "worker log" }.Start();
        using var running = CancellationTokenSource.CreateLinkedTokenSource(ct);
        var sending = SendConfigAsync(worker.StandardInput.BaseStream, running.Token);
        try
        {
            while (await worker.StandardOutput.ReadLineAsync(ct).AsTask().WaitAsync(Heartbeat * 6, clock, ct) is not null)
                continue;
            await worker.WaitForExitAsync(ct);
            return worker.ExitCode > 128 ? $"was ended by signal {worker.ExitCode - 128}" : $"exited with code {worker.ExitCode}";
        }
        catch (Exception error) when (error is TimeoutException or OperationCanceledException)
        {
            // It stores nothing, so it needs no time to stop.
            worker.Kill(entireProcessTree: true);
            await worker.WaitForExitAsync(CancellationToken.None);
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

    private ProcessStartInfo StartInfo()
    {
        var start = Self.StartInfo("worker", folder.Path, data.Root, string.Join(',', services.Select(service => service.Name)));
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError) = (true, true, true);
        return start;
    }

    [LoggerMessage(LogLevel.Error, "The detection worker {Ending}, and is started again. Recording was not affected.")]
    private static partial void LogEnded(ILogger logger, string ending);
}
