using System.Net;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Store;

namespace Egret.Notifier.Channels;

/// <param name="IsGuess">Whether nobody has vouched for the address.</param>
internal sealed record Locale(string LinkUrl, bool IsGuess, TimeZoneInfo Zone);

/// <summary>Gives the address for links and the time zone: the config's, or else what admins' browsers have shown.</summary>
internal sealed class LocaleSource(LiveConfig config, Database database, ListenAddress listen, TimeProvider clock)
{
    public static readonly Schema Schema = new("browser_hints",
    [
        "CREATE TABLE browser_hints (name TEXT PRIMARY KEY, value TEXT NOT NULL, seen_us BIGINT NOT NULL);",
    ]);

    private const string Url = "url", Zone = "timezone";

    private volatile Dictionary<string, BrowserHint>? hints;

    /// <summary>For when another replica may have learnt something.</summary>
    public void ClearCache() => hints = null;

    public async Task<Locale> ReadAsync(CancellationToken ct)
    {
        try
        {
            hints ??= await LoadAsync(ct);
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // A fault must go out all the same.
        }

        var (written, learnt) = (config.Current.Notifications, hints ?? []);
        var url = written.BaseUrl ?? learnt.GetValueOrDefault(Url)?.Value;

        // A container is on UTC because nobody has set its zone.
        var zone = written.Timezone ?? (BrowserHint.IsUtc(clock.LocalTimeZone) ? learnt.GetValueOrDefault(Zone)?.Value : null);
        return new(
            url ?? OwnUrl(),
            IsGuess: url is null,
            TimeZoneInfo.TryFindSystemTimeZoneById(zone ?? "", out var found) ? found : clock.LocalTimeZone);
    }

    public async Task LearnAsync(Browser browser, CancellationToken ct)
    {
        var (known, nowUs) = (await LoadAsync(ct), clock.NowUs());
        (string Name, string Value, bool IsTaken)[] offers =
        [
            (Url, browser.Url, BrowserHint.TakesUrl(known.GetValueOrDefault(Url), browser.Url, nowUs)),
            (Zone, browser.Timezone, BrowserHint.TakesZone(known.GetValueOrDefault(Zone), browser.Timezone, nowUs)),
        ];
        await database.ExecuteAsync(
            """
            INSERT INTO browser_hints VALUES (@Name, @Value, @nowUs)
            ON CONFLICT (name) DO UPDATE SET value = excluded.value, seen_us = excluded.seen_us
            """,
            offers.Where(offer => offer.IsTaken).Select(offer => new { offer.Name, offer.Value, nowUs }),
            ct);
        hints = await LoadAsync(ct);
    }

    private async Task<Dictionary<string, BrowserHint>> LoadAsync(CancellationToken ct) =>
        (await database.QueryAsync<(string Name, string Value, long SeenUs)>(
            "SELECT name, value, seen_us FROM browser_hints", null, ct))
            .ToDictionary(row => row.Name, row => new BrowserHint(row.Value, row.SeenUs));

    private string OwnUrl()
    {
        var (scheme, address) = (listen.UsesTls(config.Current.Tls) ? "https" : "http", listen.EndPoint.Address);
        return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
            ? $"{scheme}://{Environment.MachineName}:{listen.EndPoint.Port}"
            : $"{scheme}://{listen.EndPoint}";
    }
}
