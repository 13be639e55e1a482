using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store;
using Egret.Store.Events;
using Egret.Store.Notebook;
using Egret.Tracker.Explaining;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Tracker;

public static class TrackerRegistration
{
    public static IServiceCollection AddTracker(this IServiceCollection services) => services
        .AddEventStore()
        .AddNotebook()
        .AddLoops()
        .AddSingleton<NotebookKeeper>()
        .AddHostedService(provider => provider.GetRequiredService<NotebookKeeper>())
        .AddSchema(Checkpoints.Schema)
        .AddCameraShare(TrackerWorker.Service)
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddTransient<Photographer>()
        .AddTransient<ChangeWriter>()
        .AddSingleton<TrackerWorker>()
        .AddHostedService(provider => provider.GetRequiredService<TrackerWorker>())
        .AddHostedService<AbandonedEvents>()
        .AddRpcService<TrackerRpc>();
}
