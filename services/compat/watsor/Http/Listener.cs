using System.Net;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Watsor.Http;

/// <summary>
/// Serves Watsor's routes on a port of their own, since <c>/</c> and <c>/metrics</c> mean other things on Egret's.
/// </summary>
internal sealed partial class Listener(
    LiveConfig config, Loops loops, ListenAddress pages, IServiceProvider services, TimeProvider clock,
    ILogger<Listener> logger) : BackgroundService
{
    private const int MostConnections = 256;

    // Only a new port restarts the listener: the login is read for each request.
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => loops.WhileAsync(
        "Watsor's routes",
        current => current.Watsor?.Http is { } http ? new WatsorHttp { Port = http.Port } : null,
        (http, ct) => ServeAsync(new(pages.EndPoint.Address, http.Port), ct),
        stoppingToken);

    private Task ServeAsync(IPEndPoint address, CancellationToken ct) =>
        new SideListener(services.GetRequiredService<ILoggerFactory>(), clock)
        {
            Address = () => address,
            Prepare = listen =>
            {
                var limits = listen.KestrelServerOptions.Limits;
                (limits.MaxConcurrentConnections, limits.MaxRequestBodySize) = (MostConnections, 4096);
            },
            Map = site =>
            {
                site.Use(HttpError.AnswerRefusalsAsync);
                site.Use(services.GetRequiredService<LoginGate>().InvokeAsync);
                services.GetRequiredService<Routes>().Map(site);
            },
            Listening = _ =>
            {
                LogListening(logger, address);
                if (LoginGate.IsOpenToAll(config.Current) && !IPAddress.IsLoopback(address.Address))
                    LogOpen(logger, address);
            },
            CannotListen = cause => LogCannotListen(logger, address, cause.ToLowerInvariant()),
        }.RunAsync(ct);

    [LoggerMessage(LogLevel.Information, "Watsor's routes are at http://{Address}")]
    private static partial void LogListening(ILogger logger, IPEndPoint address);

    [LoggerMessage(
        LogLevel.Warning, "Whoever reaches {Address} can watch the cameras. Set a username and password for Watsor's http.")]
    private static partial void LogOpen(ILogger logger, IPEndPoint address);

    [LoggerMessage(
        LogLevel.Warning, "Watsor's routes cannot listen on {Address}: {Cause}. Egret keeps trying; or change their port.")]
    private static partial void LogCannotListen(ILogger logger, IPEndPoint address, string cause);
}
