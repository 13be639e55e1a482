using System.Net;
using System.Net.Sockets;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Doods.Api;

/// <summary>Serves the API at <c>doods.server</c>, and follows that section as it changes. With none, it costs nothing.</summary>
/// <param name="served">Where the process's main listener has the API already.</param>
internal sealed partial class DoodsListener(
    LiveConfig config, IServiceProvider owner, TimeProvider clock, ILogger<DoodsListener> logger,
    IPEndPoint? served) : BackgroundService
{
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(5);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => config.WhileSameAsync(
        current => current.Doods?.Server is { Enabled: true } server && server.Port != served?.Port
            ? new DoodsServer { Host = server.Host, Port = server.Port }
            : null,
        ServeAsync,
        stoppingToken);

    private async Task ServeAsync(DoodsServer server, CancellationToken ct)
    {
        for (var reported = false; ; reported = true)
        {
            try
            {
                var address = DoodsRegistration.AddressOf(server);
                await using var site = Build(address);
                await site.StartAsync(ct);
                LogListening(logger, address);
                await Task.Delay(Timeout.Infinite, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                // Streams never end by themselves, so there is nothing to wait for.
                await site.StopAsync(new CancellationToken(canceled: true));
                return;
            }
            catch (Exception error) when (error is IOException or SocketException or UserErrorException)
            {
                if (!reported)
                    LogCannotListen(logger, server.Host, server.Port, error.GetBaseException().Message.TrimEnd('.'));
            }

            await Task.Delay(Retry, clock, ct);
        }
    }

    private WebApplication Build(IPEndPoint address)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(address, DoodsRegistration.Prepare);
        });
        builder.Services.AddRouting().AddDoodsGrpc()
            .AddSingleton(owner.GetRequiredService<ILoggerFactory>())
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(owner.GetRequiredService<DoodsSite>())
            .AddSingleton(owner.GetRequiredService<DoodsGrpc>());
        var site = builder.Build();
        site.MapDoods();
        return site;
    }

    [LoggerMessage(LogLevel.Information, "The DOODS API is at http://{Address}")]
    private static partial void LogListening(ILogger logger, IPEndPoint address);

    [LoggerMessage(
        LogLevel.Error, "The DOODS API cannot listen on {Host}:{Port}: {Cause}. Free that port, or change doods.server.")]
    private static partial void LogCannotListen(ILogger logger, string host, int port, string cause);
}
