using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Egret.Store.Events;
using Egret.Watsor.Drawing;
using Egret.Watsor.Http;
using Egret.Watsor.Video;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Watsor;

public static class WatsorRegistration
{
    /// <summary>Video with boxes and zones drawn in, and the routes by which Watsor's users fetch it.</summary>
    public static IServiceCollection AddWatsor(this IServiceCollection services) => services
        .AddEventStore()
        .AddLoops()
        .AddCameraShare(OutputLoop.Service)
        .AddRpcClient<RecorderService.RecorderServiceClient>()
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddRpcClient<DetectorService.DetectorServiceClient>()
        .AddRpcClient<TrackerService.TrackerServiceClient>()
        .AddRpcClient<SignInService.SignInServiceClient>()
        .AddSingleton<LoginGate>()
        .AddSingleton<Rates>()
        .AddSingleton<DrawnFrames>()
        .AddSingleton<Snapshots>()
        .AddSingleton<Encoders>()
        .AddSingleton<MetricsReport>()
        .AddSingleton<Routes>()
        .AddHostedService<OutputLoop>()
        .AddHostedService<Listener>();
}
