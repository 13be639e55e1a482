using Egret.Contracts;
using Egret.Platform.Rpc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Alerting;

public static class AlertingRegistration
{
    /// <summary>
    /// Makes <see cref="ServiceProbe"/> and <see cref="StatsSource"/> injectable, and the clients that they ask.
    /// </summary>
    public static IServiceCollection AddServiceProbe(this IServiceCollection services)
    {
        services.TryAddSingleton<ServiceProbe>();
        services.TryAddSingleton<StatsSource>();
        return services
            .AddRpcClient<RecorderService.RecorderServiceClient>()
            .AddRpcClient<DecoderService.DecoderServiceClient>()
            .AddRpcClient<DetectorService.DetectorServiceClient>()
            .AddRpcClient<TrackerService.TrackerServiceClient>()
            .AddRpcClient<HubService.HubServiceClient>()
            .AddRpcClient<NotifierService.NotifierServiceClient>();
    }
}
