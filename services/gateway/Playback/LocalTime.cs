using System.Globalization;
using Egret.Contracts;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.Playback;

/// <summary>
/// Hours and days as a wall clock shows them. They are found by stepping through UTC in quarter hours, which every zone's
/// offset is a multiple of, so a repeated or a skipped hour needs no rule of its own.
/// </summary>
internal static class LocalTime
{
    private const long QuarterUs = 900 * Microseconds.PerSecond;

    // More than the longest day, and than any offset from UTC.
    private const int Reach = 27 * 4;

    /// <summary>In a path, a comma stands for the slash in a zone's name.</summary>
    public static TimeZoneInfo Zone(string name) =>
        name.Equals("utc", StringComparison.OrdinalIgnoreCase) ? TimeZoneInfo.Utc
        : !name.Contains('.') && TimeZoneInfo.TryFindSystemTimeZoneById(name.Replace(',', '/'), out var zone) ? zone
        : throw HttpError.BadRequest($"'{name}' is not a time zone, such as Europe/London or utc.");

    public static DateTimeOffset At(long us, TimeZoneInfo zone) => TimeZoneInfo.ConvertTime(Microseconds.ToUtc(us), zone);

    /// <summary>An hour that comes twice gives both.</summary>
    /// <param name="text">As in <c>2025-10/26/01</c>.</param>
    public static (long StartUs, long EndUs) Hour(string text, TimeZoneInfo zone)
    {
        if (!DateTime.TryParseExact(text, "yyyy-M'/'d'/'H", CultureInfo.InvariantCulture, default, out var hour)
            || hour.Year is < 1971 or > 5000)
        {
            throw HttpError.BadRequest($"'{text}' is not a month, day and hour, such as 2026-01/31/23.");
        }

        return Span(hour, TimeSpan.FromHours(1), zone)
            ?? throw new HttpErrorException(StatusCodes.Status404NotFound, $"The clocks of {zone.Id} skipped the hour {text}.");
    }

    public static (long StartUs, long EndUs) Day(DateTime date, TimeZoneInfo zone) =>
        Span(date, TimeSpan.FromDays(1), zone)!.Value;

    private static (long StartUs, long EndUs)? Span(DateTime start, TimeSpan length, TimeZoneInfo zone)
    {
        var aroundUs = Microseconds.FromUtc(new(start + (length / 2), TimeSpan.Zero));
        var quarters = Enumerable.Range(-Reach, 2 * Reach).Select(step => aroundUs + (step * QuarterUs))
            .Where(us => At(us, zone).DateTime - start is var into && into >= TimeSpan.Zero && into < length)
            .ToList();
        return quarters is [] ? null : (quarters[0], quarters[^1] + QuarterUs);
    }
}
