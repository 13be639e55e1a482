using System.Net;
using Egret.Config;
using Egret.Platform;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Doods.Api;

/// <summary>Serves the API at <c>doods.server</c>, and follows that section as it changes. With none, it costs nothing.</summary>
/// <param name="served">Where the process's main listener has the API already.</param>
internal sealed partial class DoodsListener(
    Loops loops, IServiceProvider owner, TimeProvider clock, ILogger<DoodsListener> logger,
    IPEndPoint? served) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => loops.WhileAsync(
        "The DOODS API",
        current => current.Doods?.Server is { Enabled: true } server && server.Port != served?.Port
            ? new DoodsServer { Host = server.Host, Port = server.Port }
            : null,
        ServeAsync,
        stoppingToken);

    private Task ServeAsync(DoodsServer server, CancellationToken ct) =>
        new SideListener(owner.GetRequiredService<ILoggerFactory>(), clock)
        {
            Address = () => DoodsRegistration.AddressOf(server),
            Prepare = DoodsRegistration.Prepare,
            AddServices = services => services.AddDoodsGrpc()
                .AddSingleton(owner.GetRequiredService<DoodsMiddleware>())
                .AddSingleton(owner.GetRequiredService<DoodsGrpc>()),
            Map = DoodsRegistration.MapDoods,
            Listening = address => LogListening(logger, address),
            CannotListen = cause => LogCannotListen(logger, server.Host, server.Port, cause),
        }.RunAsync(ct);

    [LoggerMessage(LogLevel.Information, "The DOODS API is at http://{Address}")]
    private static partial void LogListening(ILogger logger, IPEndPoint address);

    [LoggerMessage(
        LogLevel.Error, "The DOODS API cannot listen on {Host}:{Port}: {Cause}. Free that port, or change doods.server.")]
    private static partial void LogCannotListen(ILogger logger, string host, int port, string cause);
}
