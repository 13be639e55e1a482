using Egret.Contracts;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store.Switches;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Control;

internal static class ControlRegistration
{
    public static IServiceCollection AddControl(this IServiceCollection services) => services
        .AddSwitches()
        .AddRpcClient<NotifierService.NotifierServiceClient>()
        .AddSingleton<FeedSocket>();

    public static void MapControl(this IEndpointRouteBuilder routes)
    {
        routes.MapSwitches();
        routes.MapNotifications();
        routes.MapGet("/ws", (HttpContext context, FeedSocket socket) => socket.ServeAsync(context)).ForViewers()
            .WithTags("Switches")
            .Describe("A websocket with the MQTT topics and commands, each as JSON with topic and payload.");
    }
}
