using Egret.ClipApi.Audit;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Stores;
using Egret.Config;
using Egret.Contracts;
using Egret.Os;
using Egret.Store;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.ClipApi.Tokens;

/// <summary>
/// Protects footage whose recorder was away when its token was made, and deletes what has outlived the audit log.
/// </summary>
internal sealed partial class Housekeeping(
    ClipTokenRepository tokens,
    StoreRepository stores,
    SiteDirectory sites,
    AuditLog audit,
    LiveConfig config,
    TimeProvider clock,
    ILogger<Housekeeping> logger) : BackgroundService
{
    public async Task RunOnceAsync(CancellationToken ct)
    {
        var beforeUs = clock.NowUs() - (long)TimeSpan.FromDays(config.Current.ClipApi.AuditDays).TotalMicroseconds;
        await tokens.ForgetAsync(beforeUs, ct);
        await audit.ForgetAsync(beforeUs, ct);
        foreach (var waiting in (await tokens.UnpreparedAsync(ct)).GroupBy(token => token.Store))
        {
            // One site that is still away holds up no other.
            var shop = await stores.FindAsync(waiting.Key, ct);
            foreach (var token in waiting)
            {
                if (shop is null || await sites.PrepareAsync(shop, token, ct) is null)
                    break;
            }
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        clock.RepeatAsync(TimeSpan.FromMinutes(1), RunOnceAsync, OnFailure, stoppingToken, waitFirst: true);

    [LoggerMessage(LogLevel.Warning, "Tidying the clip API's tokens failed. Trying again.")]
    private static partial void LogFailed(ILogger logger, Exception error);

    private void OnFailure(Exception error)
    {
        // Health reports the database.
        if (!Database.IsOutage(error))
            LogFailed(logger, error);
    }
}
