using Egret.Config;
using Egret.Detector.Devices;
using Egret.Detector.Models;
using Egret.Platform;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Detector;

/// <summary>The models in use, and the devices that run them.</summary>
internal sealed record DetectorState(ModelSet Models, DevicePool Pool);

/// <summary>
/// Loads the models and finds the devices, again whenever they change, and keeps trying while a model is missing.
/// </summary>
internal sealed partial class DetectorLoader(
    LiveConfig config,
    DataFolder data,
    DeviceFinder finder,
    TimeProvider clock,
    ILogger<DetectorLoader> logger,
    ScratchFolder? scratch = null) : BackgroundService
{
    private readonly ModelCache cache = new(ModelFinder.ForDefault(data.PathOf("models")).FindAsync);
    private CancellationTokenSource? minding;
    private Task minders = Task.CompletedTask;

    /// <summary>Null until the first models have been loaded, or have failed to.</summary>
    public DetectorState? State { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(5), TimeSpan.FromMinutes(10));
        try
        {
            for (EgretConfig? before = null; ;)
            {
                var current = config.Current;
                var models = await cache.LoadAsync(current, stoppingToken);
                Report(State?.Models ?? ModelSet.Empty, models);
                if (State is { } state && state.Models.All.SequenceEqual(models.All)
                    && ConfigJson.Same(before?.Detectors, current.Detectors))
                {
                    State = state with { Models = models };
                }
                else
                {
                    await ReplacePoolAsync(models, current, stoppingToken);
                }

                before = current;
                await WaitForChangeAsync(
                    current, models.Errors.Count > 0 ? backoff.Next() : Timeout.InfiniteTimeSpan, stoppingToken);
            }
        }
        finally
        {
            await StopMindingAsync();
        }
    }

    private static object?[] Relevant(EgretConfig config) =>
        [config.Model, config.Detectors, config.Doods?.Detectors, config.Cameras.Count == 0];

    // The new pool serves on the CPU until the old one has let go of its devices: a Coral has one owner at a time.
    private async Task ReplacePoolAsync(ModelSet models, EgretConfig current, CancellationToken ct)
    {
        var devices = finder.Find(current.Detectors, models);
        var pool = new DevicePool(devices, models.All, clock);
        State = new(models, pool);
        await StopMindingAsync();
        minding = CancellationTokenSource.CreateLinkedTokenSource(ct);
        minders = Task.WhenAll(devices.Where(device => !device.IsCpu)
            .Select(device => new DeviceSupervisor(device, pool, clock, logger, scratch).RunAsync(minding.Token)));
    }

    private async Task StopMindingAsync()
    {
        if (minding is null)
            return;
        await minding.CancelAsync();
        await minders;
        minding.Dispose();
        minding = null;
    }

    private async Task WaitForChangeAsync(EgretConfig seen, TimeSpan longest, CancellationToken ct)
    {
        using var retry = new CancellationTokenSource(longest, clock);
        using var wait = CancellationTokenSource.CreateLinkedTokenSource(ct, retry.Token);
        try
        {
            for (var current = seen; ConfigJson.Same(Relevant(current), Relevant(seen));)
                current = await config.NextAsync(current, wait.Token);
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            // Time for another try.
        }
    }

    private void Report(ModelSet before, ModelSet now)
    {
        foreach (var model in now.All.Except(before.All).Select(served => served.Cpu))
            LogLoaded(logger, model.FileName, model.Family, model.Width, model.Height, model.Labels.All.Count);
        foreach (var warning in now.Warnings.Except(before.Warnings))
            LogWarning(logger, warning);
        foreach (var (name, _) in now.Errors.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .DistinctBy(entry => entry.Value).ExceptBy(before.Errors.Values, entry => entry.Value))
        {
            LogWarning(logger, now.Explain(name));
        }
    }

    [LoggerMessage(LogLevel.Information, "Detecting with {File}: {Family}, {Width}x{Height}, {Labels} labels")]
    private static partial void LogLoaded(ILogger logger, string file, ModelType family, int width, int height, int labels);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);
}
