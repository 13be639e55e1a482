using System.Net;
using System.Net.Sockets;
using Egret.Config;
using Egret.Contracts;
using Egret.Detector;
using Egret.Doods.Api;
using Egret.Doods.Fetching;
using Egret.Doods.Pictures;
using Egret.Platform;
using Egret.Platform.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Doods;

/// <summary>The DOODS API, by which other programs use the detector.</summary>
public static class DoodsRegistration
{
    private const int MostConnections = 2000;

    /// <summary>The part that decodes and draws pictures. It runs native code, so it goes where the detector does.</summary>
    public static IServiceCollection AddDoodsPictureProcessor(this IServiceCollection services) =>
        services.AddSingleton<IDoodsPictureProcessor, DoodsPictureProcessor>();

    /// <summary>The server. It holds the secrets and runs no native code, so it is not in the worker.</summary>
    /// <param name="onMainListener">
    /// Whether the host also calls <see cref="Prepare"/> and <see cref="MapDoods"/> for its own.
    /// </param>
    public static IServiceCollection AddDoods(this IServiceCollection services, bool onMainListener = false)
    {
        return (onMainListener ? services.AddDoodsGrpc() : services)
            .AddLoops()
            .AddRemoteDetectors()
            .AddRpcClient<DetectorService.DetectorServiceClient>()
            .AddSingleton<ClientLimiter>()
            .AddSingleton<Fetcher>()
            .AddSingleton<DoodsRequestHandler>()
            .AddSingleton<KeyCheck>()
            .AddSingleton<DoodsMetrics>()
            .AddSingleton<DoodsSockets>()
            .AddSingleton<DoodsGrpc>()
            .AddSingleton<DoodsMiddleware>()
            .AddHostedService<DoodsMqtt>()
            .AddHostedService(provider => new DoodsListener(
                provider.GetRequiredService<Loops>(),
                provider,
                provider.GetRequiredService<TimeProvider>(),
                provider.GetRequiredService<ILogger<DoodsListener>>(),
                onMainListener ? provider.GetRequiredService<ListenAddress>().EndPoint : null));
    }

    public static void Prepare(ListenOptions listen)
    {
        var kestrel = listen.KestrelServerOptions;
        kestrel.AllowAlternateSchemes = true;
        // A body is limited as it is read, which also holds for a stream of gRPC messages.
        kestrel.Limits.MaxRequestBodySize = null;
        kestrel.Limits.MaxConcurrentConnections = MostConnections;
        listen.Use(PlainHttp2.Before);
    }

    public static void MapDoods(this WebApplication app)
    {
        app.UseWebSockets(new() { KeepAliveInterval = TimeSpan.FromSeconds(15) });
        app.Use(app.Services.GetRequiredService<DoodsMiddleware>().InvokeAsync);
        app.MapGrpcService<DoodsGrpc>();
        app.MapGrpcReflectionService();
    }

    public static IPEndPoint AddressOf(DoodsServer server)
    {
        try
        {
            return new(
                IPAddress.TryParse(server.Host, out var address)
                    ? address
                    : Dns.GetHostAddresses(server.Host).OrderBy(each => each.AddressFamily).First(),
                server.Port);
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new UserErrorException($"doods.server.host: {ProblemList.Quote(server.Host)} is no address or known name.");
        }
    }

    internal static IServiceCollection AddDoodsGrpc(this IServiceCollection services)
    {
        services.AddGrpc().AddServiceOptions<DoodsGrpc>(grpc => grpc.MaxReceiveMessageSize = DoodsGrpc.MaxMessageBytes);
        return services.AddGrpcReflection();
    }
}
