using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.ClipApi.Playback;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.ClipApi;

public static class ClipApiRegistration
{
    public static IServiceCollection AddClipApi(this IServiceCollection services) => services
        .AddStores()
        .ConfigureHttpJsonOptions(ClipJson.Describe)
        .AddRpcClient<RecorderService.RecorderServiceClient>()
        .AddRpcClient<FootageService.FootageServiceClient>()
        .AddRpcClient<DecoderService.DecoderServiceClient>()
        .AddSingleton<RequestAddresses>()
        .AddSingleton<ClipCallerResolver>()
        .AddSingleton<SigningSecret>()
        .AddSingleton<ClipTokenRepository>()
        .AddSingleton<PictureLinkGrants>()
        .AddSingleton<UpstreamHttpClient>()
        .AddSingleton<WindowHls>()
        .AddSingleton<Downloads>()
        .AddSingleton<LocalSite>()
        .AddSingleton<RemoteSite>()
        .AddSingleton<SiteDirectory>()
        .AddHostedService<Housekeeping>();

    /// <summary>Stores and their keys, with nothing running.</summary>
    public static IServiceCollection AddStores(this IServiceCollection services) => services
        .AddSchema(ClipSchema.Schema)
        .AddSingleton<AuditLog>()
        .AddSingleton<StoreRepository>()
        .AddSingleton(provider => new StoreKeyRepository(
            provider.GetRequiredService<Database>(),
            provider.GetRequiredService<AuditLog>(),
            provider.GetRequiredService<TimeProvider>()))
        .AddSingleton<IDerivedCredentials>(provider => provider.GetRequiredService<StoreKeyRepository>());

    public static void MapClipApi(this WebApplication app)
    {
        var root = app.MapGroup("").AddEndpointFilter(ClipRefusal.AnswerAsync).WithTags("Clip API");
        RouteGroupBuilder Open(string prefix)
        {
            // These check their own credentials: a key, a token or a signature.
            var group = root.MapGroup(prefix).AllowAnonymous().AddEndpointFilter(AnyOrigin.AllowAsync);
            group.MapMethods("{**rest}", ["OPTIONS"], () => TypedResults.NoContent()).ExcludeFromDescription();
            return group;
        }

        foreach (var clips in (RouteGroupBuilder[])[Open("/api/v1/clips"), Open("/api/clips").ExcludeFromDescription()])
        {
            clips.MapIssuing();
            clips.MapCameras();
            clips.MapGroup("").AddEndpointFilter<RouteGroupBuilder, LinkGuard>().MapPlayback();
        }

        Open("/api/stores/{id:guid}/cameras").MapStoreCameras();
        Open("/api/v1/stores/{id:guid}/cameras").ExcludeFromDescription().MapStoreCameras();
        root.MapGroup("/vod/clip").AllowAnonymous().ExcludeFromDescription()
            .AddEndpointFilter<RouteGroupBuilder, LinkGuard>().MapProxySource();

        // Only the gateway, which registers this, knows who is signed in. Without it, nothing that needs that is served.
        if (app.Services.GetService<LocalRelay>() is null)
        {
            app.Use(HttpError.AnswerRefusalsAsync);
            return;
        }

        var stores = root.MapGroup("/api/stores").RequireAuthorization(policy => policy.RequireRole("admin"));
        stores.MapStores();
        stores.MapAudit();
    }
}
