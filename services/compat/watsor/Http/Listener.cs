using System.Net;
using System.Net.Sockets;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Watsor.Http;

/// <summary>
/// Serves Watsor's routes on a port of their own, since <c>/</c> and <c>/metrics</c> mean other things on Egret's.
/// </summary>
internal sealed partial class Listener(
    LiveConfig config, ListenAddress pages, IServiceProvider services, TimeProvider clock,
    ILogger<Listener> logger) : BackgroundService
{
    private const int MostConnections = 256;
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);

    // Only a new port restarts the listener: the login is read for each request.
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => config.WhileSameAsync(
        current => current.Watsor?.Http is { } http ? new WatsorHttp { Port = http.Port } : null,
        (http, ct) => ServeAsync(new(pages.EndPoint.Address, http.Port), ct),
        stoppingToken);

    private async Task ServeAsync(IPEndPoint address, CancellationToken ct)
    {
        // The port is often held by the Watsor that is about to be stopped.
        for (var told = false; ; told = true)
        {
            await using (var site = Build(address, ct))
            {
                try
                {
                    await site.StartAsync(ct);
                    LogListening(logger, address);
                    if (LoginGate.IsOpenToAll(config.Current) && !IPAddress.IsLoopback(address.Address))
                        LogOpen(logger, address);
                    await Task.Delay(Timeout.Infinite, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    await site.StopAsync(ct);
                    return;
                }
                catch (Exception error) when (error is IOException or SocketException)
                {
                    if (!told)
                        LogCannotListen(logger, address, error.GetBaseException().Message.ToLowerInvariant());
                }
            }

            await Task.Delay(RetryAfter, clock, ct);
        }
    }

    private WebApplication Build(IPEndPoint address, CancellationToken closing)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxConcurrentConnections) = (false, MostConnections);
            kestrel.Limits.MaxRequestBodySize = 4096;
            kestrel.Listen(address);
        });
        builder.Services.AddRouting().AddSingleton(services.GetRequiredService<ILoggerFactory>())
            .AddSingleton<IHostLifetime, OwnedLifetime>();
        var site = builder.Build();
        site.Use(async (context, next) =>
        {
            // A stream never ends by itself.
            await using var hangUp = closing.Register(context.Abort);
            await next(context);
        });
        site.Use(HttpError.AnswerRefusalsAsync);
        site.Use(services.GetRequiredService<LoginGate>().InvokeAsync);
        services.GetRequiredService<Routes>().Map(site);
        return site;
    }

    [LoggerMessage(LogLevel.Information, "Watsor's routes are at http://{Address}")]
    private static partial void LogListening(ILogger logger, IPEndPoint address);

    [LoggerMessage(
        LogLevel.Warning, "Whoever reaches {Address} can watch the cameras. Set a username and password for Watsor's http.")]
    private static partial void LogOpen(ILogger logger, IPEndPoint address);

    [LoggerMessage(
        LogLevel.Warning, "Watsor's routes cannot listen on {Address}: {Cause}. Egret keeps trying; or change their port.")]
    private static partial void LogCannotListen(ILogger logger, IPEndPoint address, string cause);
}
