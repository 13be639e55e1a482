using Egret.Events;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Recorder.Exports;
using Egret.Recorder.Footage;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Writing;
using Egret.Store;
using Egret.Store.Retention;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Egret.Recorder.Storage;

internal static class StorageRegistration
{
    /// <summary>Recording, retention, and the services that read footage.</summary>
    public static IServiceCollection AddStorage(this IServiceCollection services)
    {
        services.AddHealthChecks().AddCheck<StorageHealth>("storage");
        return services.AddIndex().AddEventWriting().AddHubLimits().AddCameraShare(RecorderRegistration.Service)
            .AddSingleton<StorageHealth>()
            .AddSingleton<GapLog>()
            .AddSingleton<RecordingFiles>()
            .AddSingleton<Catalog>()
            .AddSingleton<DamageCheck>()
            .AddSingleton<FootageLocator>()
            .AddSingleton<FootageReader>()
            .AddSingleton<ExactCut>()
            .AddSingleton<KeepMarks>()
            .AddSingleton<ArchiveClock>()
            .AddSingleton<FootageDeleter>()
            .AddSingleton<Inventory>()
            .AddSingleton<RetentionFile>()
            .AddSingleton<HeldDeletions>()
            .AddSingleton<FootageRetention>()
            .AddSingleton<JournalExpiry>()
            .AddSchema(PictureLimits.Schema)
            .AddSingleton<PictureLimits>()
            .AddSingleton<PictureSpace>()
            .AddSingleton<EventRetention>()
            .AddSingleton<SpaceUse>()
            .AddSingleton<ExportFolder>()
            .AddLoop<Exporter>()
            .AddLoop<Indexer>()
            .AddLoop<SpaceGuard>()
            .AddLoop<RetentionLoop>()
            .AddLoop<ActivityLoop>()
            .AddLoop<Syncer>()
            .AddLoop<RecordingLoop>()
            .AddRpcService<FootageRpc>()
            .AddRpcService<RetentionRpc>()
            .AddRpcService<ExportRpc>();
    }

    /// <summary>The files and their index, with nothing running.</summary>
    public static IServiceCollection AddIndex(this IServiceCollection services)
    {
        services.TryAddSingleton<Disk>();
        return services
            .AddSingleton<Volume>()
            .AddSingleton<HourJournalFile>()
            .AddSingleton<RecentChanges>()
            .AddSingleton<DamageLog>()
            .AddSingleton<IndexFile>()
            .AddSingleton<IndexReader>()
            .AddSingleton<IndexWriter>()
            .AddSingleton<Reconciler>();
    }

    public static IServiceCollection AddLoop<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
