using Egret.Contracts;
using Egret.Notifier.Channels;

namespace Egret.Notifier.Tests;

public sealed class LocaleTests
{
    private const long Day = 24 * 3600 * Microseconds.PerSecond;

    [Theory]
    [InlineData("http://localhost:8971/", "https://192.168.1.5:8971/", 0, true)]
    [InlineData("https://192.168.1.5:8971/", "https://192.168.1.6:8971/", 0, true)]
    [InlineData("https://192.168.1.5:8971/", "http://127.0.0.1:8971/", 99, false)]
    [InlineData("https://192.168.1.5:8971/", "http://[::1]:8971/", 0, false)]
    [InlineData("https://nvr.local/", "https://cameras.example.com/egret/", 0, true)]
    [InlineData("https://cameras.example.com/", "https://nvr.local/", 29, false)]
    [InlineData("https://cameras.example.com/", "https://[fd00::5]/", 31, true)]
    public void The_address_that_opens_from_most_places_is_kept(string known, string offered, int days, bool taken) =>
        Assert.Equal(taken, BrowserHint.TakesUrl(new(known, 0), offered, days * Day));

    [Theory]
    [InlineData(null, "Europe/London", 0, true)]
    [InlineData(null, "UTC", 0, false)]
    [InlineData(null, "Etc/GMT", 0, false)]
    [InlineData(null, "Mars/Olympus", 0, false)]
    [InlineData(null, "../zoneinfo/Asia/Tokyo", 0, false)]
    [InlineData("Europe/London", "Asia/Tokyo", 14, false)]
    [InlineData("Europe/London", "Asia/Tokyo", 31, true)]
    public void The_zone_is_that_of_home_and_not_of_a_holiday(string? known, string offered, int days, bool taken) =>
        Assert.Equal(taken, BrowserHint.TakesZone(known is null ? null : new(known, 0), offered, days * Day));
}
