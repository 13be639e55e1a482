using Egret.Contracts;
using Egret.Events;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store.ObservationLog;
using Egret.Tracker.Explaining;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Tracker;

public static class TrackerRegistration
{
    public static IServiceCollection AddTracker(this IServiceCollection services) => services
        .AddEventJobs()
        .AddObservationLog()
        .AddSingleton<ObservationLogWriter>()
        .AddHostedService(provider => provider.GetRequiredService<ObservationLogWriter>())
        .AddCameraShare(TrackerWorker.Service)
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddSingleton<TrackerWorker>()
        .AddHostedService(provider => provider.GetRequiredService<TrackerWorker>())
        .AddHostedService<AbandonedEvents>()
        .AddRpcService<TrackerRpc>();
}
