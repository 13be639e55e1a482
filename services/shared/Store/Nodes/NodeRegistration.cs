using Egret.Config;
using Egret.Platform;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Egret.Store.Nodes;

public static class NodeRegistration
{
    /// <summary>Makes <see cref="NodeStore"/> injectable, and keeps a camera in the config for each view of the hub.</summary>
    public static IServiceCollection AddNodes(this IServiceCollection services)
    {
        services.AddLoops();
        services.TryAddSingleton<NodeStore>();
        return services.AddSchema(NodeStore.Schema).AddHostedService<ViewFollower>();
    }
}

/// <summary>Polls, as for the switches. With no hub in the config it opens no database.</summary>
internal sealed class ViewFollower(NodeStore store, LiveConfig config, Loops loops) : BackgroundService
{
    private const string Name = "The nodes' cameras";

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => loops.WhileAsync(
        Name,
        current => current.Hub is null ? null : "",
        (_, running) => loops.RepeatAsync(
            Name, TimeSpan.FromSeconds(1), async ct => config.SetViews(await store.ViewsAsync(ct)), running),
        stoppingToken);
}
