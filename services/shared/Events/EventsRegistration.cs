using Egret.Contracts;
using Egret.Events.Jobs;
using Egret.Events.Pictures;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Events;

public static class EventsRegistration
{
    /// <summary>For a service that changes events. One that only reads them calls <c>AddEventStore</c>.</summary>
    public static IServiceCollection AddEventWriting(this IServiceCollection services)
    {
        services.TryAddSingleton<EventWriter>();
        services.TryAddSingleton<EventRecovery>();
        services.TryAddSingleton<EventArchive>();
        services.TryAddSingleton<EventExpiry>();
        services.TryAddSingleton<EventJobQueue>();
        return services.AddEventStore().AddSchema(Checkpoints.Schema).AddSchema(EventJobQueue.Schema);
    }

    /// <summary>For the service that works off each camera's jobs.</summary>
    public static IServiceCollection AddEventJobs(this IServiceCollection services) => services
        .AddEventWriting()
        .AddLoops()
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddSingleton<PictureJobs>();
}
