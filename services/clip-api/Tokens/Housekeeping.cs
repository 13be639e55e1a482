using Egret.ClipApi.Audit;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Stores;
using Egret.Config;
using Egret.Contracts;
using Egret.Store;
using Microsoft.Extensions.Hosting;

namespace Egret.ClipApi.Tokens;

/// <summary>
/// Protects footage whose recorder was away when its token was made, and deletes what has outlived the audit log.
/// </summary>
internal sealed class Housekeeping(
    TokenBook tokens,
    StoreBook stores,
    SiteDirectory sites,
    AuditLog audit,
    LiveConfig config,
    TimeProvider clock) : BackgroundService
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

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1), clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await RunOnceAsync(stoppingToken);
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                // Health reports the database.
            }
        }
    }
}
