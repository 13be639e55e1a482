using System.Text.Json;
using System.Text.Json.Serialization;
using Egret.Contracts;
using Egret.Gateway.Control;
using Egret.Gateway.Events;
using Egret.Gateway.Http;
using Egret.Gateway.Insight;
using Egret.Gateway.Live;
using Egret.Gateway.Nodes;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Pages;
using Egret.Gateway.Pictures;
using Egret.Gateway.Playback;
using Egret.Gateway.Restream;
using Egret.Gateway.Settings;
using Egret.Gateway.SignIn;
using Egret.Gateway.Status;
using Egret.Gateway.Tls;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store.ObservationLog;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway;

public static class GatewayRegistration
{
    public static IServiceCollection AddGateway(this IServiceCollection services)
    {
        services.AddRouting();
        services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(options =>
        {
            options.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
            // Otherwise the OpenAPI document says that every number may be text.
            options.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
        });
        services.AddRpcClient<RecorderService.RecorderServiceClient>()
            .AddRpcClient<DecoderService.DecoderServiceClient>()
            .AddRpcClient<DetectorService.DetectorServiceClient>()
            .AddRpcClient<HubService.HubServiceClient>()
            .AddRpcClient<TrackerService.TrackerServiceClient>();
        services.AddSingleton<CameraView>();
        services.AddStatus();
        services.AddLive();
        services.AddPlayback();
        services.AddEvents();
        services.AddObservationLog();
        services.AddControl();
        services.AddSettings();
        services.AddApiDocument();
        services.AddSignIn();
        services.AddTls();
        services.AddRestream();
        return services;
    }

    /// <summary>
    /// Every route of <paramref name="app"/>, whoever maps it, is then for admins, unless it is marked otherwise.
    /// </summary>
    public static void MapGateway(this WebApplication app)
    {
        app.Use(SecurityHeaders.InvokeAsync);
        app.Use(HttpError.AnswerRefusalsAsync);
        app.UseMiddleware<HttpsRedirect>();
        app.UseWebSockets(new() { KeepAliveInterval = TimeSpan.FromSeconds(15), KeepAliveTimeout = TimeSpan.FromSeconds(30) });
        app.Use(CrossSiteGuard.InvokeAsync);
        app.UseAuthentication();
        app.UseAuthorization();
        app.UseMiddleware<RightsGate>();

        app.MapPages();
        app.MapStatus();
        app.MapEvents();
        app.MapReview();
        app.MapInsight();
        app.MapControl();
        app.MapApiDocument();
        app.MapNodes();
        app.MapPictures();
        app.MapLive();
        app.MapPlayback();
        app.MapSignIn();
        app.MapConfigStatus();
        app.MapSettings();
    }
}
