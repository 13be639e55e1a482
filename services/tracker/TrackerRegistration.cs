using Egret.Contracts;
using Egret.Events;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store.Notebook;
using Egret.Tracker.Explaining;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Tracker;

public static class TrackerRegistration
{
    public static IServiceCollection AddTracker(this IServiceCollection services) => services
        .AddEventJobs()
        .AddNotebook()
        .AddSingleton<NotebookKeeper>()
        .AddHostedService(provider => provider.GetRequiredService<NotebookKeeper>())
        .AddCameraShare(TrackerWorker.Service)
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddSingleton<TrackerWorker>()
        .AddHostedService(provider => provider.GetRequiredService<TrackerWorker>())
        .AddHostedService<AbandonedEvents>()
        .AddRpcService<TrackerRpc>();
}
