using Egret.Detector.Models;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Detector.Devices;

/// <summary>Opens the models on one device, benches it when it fails or hangs, and tries it again.</summary>
internal sealed partial class DeviceSupervisor(
    Device device, DevicePool pool, TimeProvider clock, ILogger logger, ScratchFolder? scratch)
{
    /// <summary>Well under the time for which a camera waits, so that another device can still answer.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(5);

    // A device that fails again within this time is still in the same outage.
    private static readonly TimeSpan Steady = TimeSpan.FromMinutes(1);

    // A driver that crashes the worker leaves this behind, and the next worker then starts without it.
    private readonly string? marker = scratch is null || device.Kind == Device.RemoteKind
        ? null
        : Path.Combine(scratch.Path, $"opening-{Uri.EscapeDataString(device.Name)}");

    /// <summary>Returns, without an exception, once cancelled.</summary>
    public async Task RunAsync(CancellationToken ct)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(5), LongestRest);
        var reported = false;
        if (File.Exists(marker))
        {
            pool.Bench(device, "opening it crashed the worker");
            LogBenched(logger, device.Name, device.Error);
            reported = true;
            await Task.Delay(LongestRest, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        while (!ct.IsCancellationRequested)
        {
            var loadedModels = await OpenAsync(ct);
            if (loadedModels is { Count: 0 })
                return;
            if (loadedModels is not null && await ServeAsync(loadedModels, ct) > Steady)
            {
                backoff.Reset();
                reported = false;
            }

            if (!reported && !ct.IsCancellationRequested)
                LogBenched(logger, device.Name, device.Error);
            reported = true;
            await CloseAsync(loadedModels, ct);
            await Task.Delay(backoff.Next(), clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static void Dispose(Dictionary<ServedModel, LoadedModel>? loadedModels)
    {
        foreach (var loaded in loadedModels?.Values.ToList() ?? [])
            loaded.Runner.Dispose();
    }

    /// <returns>Null if it failed. Empty if there is no model for it.</returns>
    private async Task<Dictionary<ServedModel, LoadedModel>?> OpenAsync(CancellationToken ct)
    {
        // Building an engine takes minutes, and cannot be interrupted.
        var opening = Task.Factory.StartNew(Open, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await ((Task)opening.WaitAsync(ct)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (opening.IsCompleted)
            return await opening;
        ClearMarker();
        _ = opening.ContinueWith(late => Dispose(late.Result), TaskScheduler.Default);
        return null;
    }

    private Dictionary<ServedModel, LoadedModel>? Open()
    {
        Dictionary<ServedModel, LoadedModel> loadedModels = [];
        try
        {
            if (marker is not null)
                File.WriteAllText(marker, "");
            foreach (var model in pool.Models)
            {
                if (device.Open(model) is not { } runner)
                    continue;
                loadedModels[model] = new(runner, 0, 0);
                loadedModels[model] = LoadedModel.Measure(runner, model, clock);
            }

            return loadedModels;
        }
        catch (Exception error)
        {
            Dispose(loadedModels);
            pool.Bench(device, error.Message);
            return null;
        }
        finally
        {
            ClearMarker();
        }
    }

    private void ClearMarker()
    {
        if (File.Exists(marker))
            File.Delete(marker);
    }

    /// <returns>How long it served.</returns>
    private async Task<TimeSpan> ServeAsync(Dictionary<ServedModel, LoadedModel> loadedModels, CancellationToken ct)
    {
        var started = clock.GetTimestamp();
        var benched = pool.Enable(device, loadedModels);
        LogServing(logger, device.Name, device.Kind, loadedModels.Values.First().CallMs);
        while (!benched.IsCompleted)
        {
            await benched.WaitAsync(Tick, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (ct.IsCancellationRequested)
                pool.Bench(device, null);
            else if (!benched.IsCompleted && pool.CheckOn(device) > Patience)
                pool.Bench(device, $"it has not answered for {Patience.TotalSeconds} s");
        }

        return clock.GetElapsedTime(started);
    }

    // A runner that is still in a call cannot be freed. If that never ends, neither does the device's time on the bench.
    private async Task CloseAsync(Dictionary<ServedModel, LoadedModel>? loadedModels, CancellationToken ct)
    {
        while (pool.CheckOn(device) is { } running)
        {
            if (ct.IsCancellationRequested && running > Tick)
                return;
            await Task.Delay(Tick / 10, clock, CancellationToken.None);
        }

        Dispose(loadedModels);
    }

    [LoggerMessage(LogLevel.Information, "The detector {Device} ({Kind}) is in use, and takes {Ms:F1} ms a picture")]
    private static partial void LogServing(ILogger logger, string device, string kind, double ms);

    [LoggerMessage(
        LogLevel.Warning,
        "The detector {Device} is benched: {Cause}. The others, or the CPU, take over while it is tried again.")]
    private static partial void LogBenched(ILogger logger, string device, string cause);
}
