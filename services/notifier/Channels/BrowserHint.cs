using Egret.Contracts;
using Egret.Platform;

namespace Egret.Notifier.Channels;

/// <summary>An address or a time zone that an admin's browser has shown, and when one last did.</summary>
internal sealed record BrowserHint(string Value, long SeenUs)
{
    private const long OutdatedUs = 30L * 24 * 3600 * Microseconds.PerSecond;

    /// <summary>An address gives way to one that opens from as many places, or once it has fallen out of use.</summary>
    public static bool TakesUrl(BrowserHint? known, string url, long nowUs) =>
        known is null || ReachOf(url) >= ReachOf(known.Value) || (nowUs - known.SeenUs > OutdatedUs && !new Uri(url).IsLoopback);

    /// <summary>
    /// An admin's travels must not move the hours at which the house is watched. A browser that hides its zone says UTC.
    /// </summary>
    public static bool TakesZone(BrowserHint? known, string name, long nowUs) =>
        !name.Contains('.') && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) && !IsUtc(zone)
        && (known is null || known.Value == name || nowUs - known.SeenUs > OutdatedUs);

    public static bool IsUtc(TimeZoneInfo zone) => zone.Id.Split('/')[^1] is "UTC" or "UCT" or "GMT" or "Universal" or "Zulu"
        || (zone.Id is "Local" && zone.HasSameRules(TimeZoneInfo.Utc));

    /// <summary>This machine, the local network, or anywhere.</summary>
    private static int ReachOf(string url)
    {
        var uri = new Uri(url);
        return uri.IsLoopback ? 0 : Networks.IsLocalName(uri.IdnHost) ? 1 : 2;
    }
}
