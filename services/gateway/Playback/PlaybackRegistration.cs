using Egret.Contracts;
using Egret.Platform.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Playback;

internal static class PlaybackRegistration
{
    public static IServiceCollection AddPlayback(this IServiceCollection services) => services
        .AddRpcClient<FootageService.FootageServiceClient>()
        .AddRpcClient<ExportService.ExportServiceClient>()
        .AddRpcClient<RetentionService.RetentionServiceClient>()
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddSingleton<RouteRanges>()
        .AddSingleton<KeptEventMarker>()
        .AddSingleton<TimelineReader>()
        .AddSingleton<GrowingClips>();

    public static void MapPlayback(this IEndpointRouteBuilder routes)
    {
        routes = routes.MapGroup("").WithTags("Footage");
        routes.MapVod();
        routes.MapClips();
        routes.MapRecordings();
        routes.MapExports();
        routes.MapKeeping();
        HeldDeletionEndpoints.Map(routes);
    }
}
