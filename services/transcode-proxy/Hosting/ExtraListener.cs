using Egret.Platform;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.TranscodeProxy.Hosting;

/// <summary>Beside the gateway, serves the proxy on a port of its own too, if the variables name one.</summary>
internal sealed partial class ExtraListener(
    ProxySettings settings, ProxyEndpoints endpoints, ILoggerFactory logging, TimeProvider clock, LocalRelay? gateway = null)
    : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => gateway is null || settings.Listen is not { } address
        ? Task.CompletedTask
        : new SideListener(logging, clock)
        {
            Address = () => address,
            Map = site => site.MapOwnSite(endpoints, settings.PathPrefix),
            FinishesAnswers = true,
            CannotListen = cause => LogCannotListen(logging.CreateLogger<ExtraListener>(), address, cause),
        }.RunAsync(stoppingToken);

    [LoggerMessage(LogLevel.Error, "The transcode proxy cannot listen on {Address}: {Cause}. Change TRANSCODE_PROXY_PORT.")]
    private static partial void LogCannotListen(ILogger logger, System.Net.IPEndPoint address, string cause);
}
