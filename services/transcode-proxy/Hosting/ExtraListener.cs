using System.Net.Sockets;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.TranscodeProxy.Hosting;

/// <summary>Beside the gateway, serves the proxy on a port of its own too, if the variables name one.</summary>
internal sealed partial class ExtraListener(
    ProxySettings settings, ProxyEndpoints endpoints, ILoggerFactory logging, LocalRelay? gateway = null) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (gateway is null || settings.Listen is not { } address)
            return;
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(address));
        builder.Services.AddRouting().AddSingleton(logging);
        await using var site = builder.Build();
        site.MapOwnSite(endpoints, settings.PathPrefix);
        try
        {
            await site.RunAsync(stoppingToken);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            LogCannotListen(logging.CreateLogger<ExtraListener>(), address, error.GetBaseException().Message);
        }
    }

    [LoggerMessage(LogLevel.Error, "The transcode proxy cannot listen on {Address}: {Cause}. Change TRANSCODE_PROXY_PORT.")]
    private static partial void LogCannotListen(ILogger logger, System.Net.IPEndPoint address, string cause);
}
