using Egret.Os;
using Egret.Store.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Store.Switches;

public static class SwitchRegistration
{
    /// <summary>Keeps the config in step with the switches, and makes <see cref="SwitchStore"/> injectable.</summary>
    public static IServiceCollection AddSwitches(this IServiceCollection services)
    {
        services.TryAddSingleton<SwitchStore>();
        return services.AddSchema(SwitchStore.Schema).AddHostedService<SwitchFollower>().AddNodes();
    }
}

/// <summary>Polls, so that a switch reaches every process whatever becomes of the bus. Nothing waits for it.</summary>
internal sealed partial class SwitchFollower(SwitchStore switchStore, TimeProvider clock, ILogger<SwitchFollower> logger)
    : BackgroundService, IHostedLifecycleService
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    // Before any service starts.
    public Task StartingAsync(CancellationToken cancellationToken)
    {
        switchStore.LoadCopy();
        return Task.CompletedTask;
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        clock.RepeatAsync(Interval, switchStore.RefreshAsync, error => LogUnread(logger, error.Message), stoppingToken);

    [LoggerMessage(LogLevel.Warning, "The switches cannot be read, and stay as they were last seen: {Cause}")]
    private static partial void LogUnread(ILogger logger, string cause);
}
