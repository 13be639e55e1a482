using Egret.Alerting;
using Egret.Mqtt;
using Egret.Platform;
using Egret.Store.Events;
using Egret.Store.Switches;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Feed;

public static class FeedRegistration
{
    /// <summary>Makes <see cref="ILiveFeed"/> injectable, once for all the services of a process.</summary>
    public static IServiceCollection AddFeed(this IServiceCollection services)
    {
        services.TryAddSingleton<ILiveFeed, LiveFeed>();
        return services.AddLoops().AddEventStore().AddSwitches().AddServiceProbe();
    }
}
