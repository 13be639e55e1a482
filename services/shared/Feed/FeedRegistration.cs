using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Egret.Store.Switches;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Feed;

public static class FeedRegistration
{
    /// <summary>Makes <see cref="LiveFeed"/> and <see cref="Commands"/> injectable.</summary>
    public static IServiceCollection AddFeed(this IServiceCollection services)
    {
        services.AddLoops();
        services.TryAddSingleton<LiveFeed>();
        services.TryAddSingleton<Commands>();
        return services
            .AddEventStore()
            .AddSwitches()
            .AddRpcClient<RecorderService.RecorderServiceClient>()
            .AddRpcClient<HubService.HubServiceClient>()
            .AddRpcClient<GatewayService.GatewayServiceClient>();
    }
}
