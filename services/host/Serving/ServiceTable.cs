using Egret.ClipApi;
using Egret.Cluster;
using Egret.Cluster.Leases;
using Egret.Decoder;
using Egret.Detector;
using Egret.Doods;
using Egret.Feed;
using Egret.Gateway;
using Egret.Hub;
using Egret.Notifier;
using Egret.Platform;
using Egret.Recorder;
using Egret.Recorder.Peers;
using Egret.Tracker;
using Egret.TranscodeProxy;
using Egret.Watsor;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Serving;

/// <param name="Map">Its HTTP routes, if it has any.</param>
/// <param name="InWorker">Whether it runs native code that could crash, and so is kept out of the recorder's process.</param>
/// <param name="AddInCluster">What it has besides when it is one of several replicas.</param>
internal sealed record Service(
    string Name,
    Action<IServiceCollection> Add,
    Action<WebApplication>? Map = null,
    bool InWorker = false,
    CameraDistribution Distribution = CameraDistribution.None,
    Action<IServiceCollection, ClusterSettings>? AddInCluster = null);

/// <summary>What <c>--services</c> can name. They start in this order.</summary>
internal static class ServiceTable
{
    public static IReadOnlyList<Service> All { get; } =
    [
        new(
            "recorder",
            services => services.AddRecorder(),
            Distribution: CameraDistribution.Overlapping,
            AddInCluster: (services, cluster) => services.AddRecorderPeers(cluster.SharedVolume)),
        // Every replica detects. The one that leads also serves DOODS's MQTT mode.
        new("detector", services => services.AddDetector().AddDoodsPictureProcessor(), InWorker: true,
            Distribution: CameraDistribution.Standby),
        new("decoder", services => services.AddDecoder(), InWorker: true, Distribution: CameraDistribution.Exclusive),
        new("tracker", services => services.AddTracker(), Distribution: CameraDistribution.Exclusive),
        new("notifier", services => services.AddNotifier().AddFeed().AddWatsorTopics(), Distribution: CameraDistribution.Standby),
        new("hub", services => services.AddHub(), Distribution: CameraDistribution.Standby),
        // With the stores, so that an admin's keys and links end with them even where the clip API runs apart.
        new("gateway", services => services.AddGateway().AddFeed().AddStores(), app => app.MapGateway()),
        new("transcode-proxy", services => services.AddTranscodeProxy(), app => app.MapTranscodeProxy()),
        new("watsor", services => services.AddWatsor(), Distribution: CameraDistribution.Exclusive),
        new("clip-api", services => services.AddClipApi(), app => app.MapClipApi()),
    ];

    /// <summary>What traces and logs call a process that serves these.</summary>
    public static string NameOfProcess(IReadOnlyList<Service> services) =>
        services.Count == All.Count ? "egret" : $"egret-{services[0].Name}";

    /// <param name="names">With commas between them; null for all.</param>
    public static IReadOnlyList<Service> Select(string? names)
    {
        if (names is null)
            return All;
        var wanted = names.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        var known = All.Select(service => service.Name).ToList();
        return wanted.Except(known).FirstOrDefault() is { } unknown
            ? throw new UserErrorException(
                $"--services: there is no service '{unknown}'. Choose from {string.Join(", ", known)}.")
            : [.. All.Where(service => wanted.Contains(service.Name))];
    }
}
