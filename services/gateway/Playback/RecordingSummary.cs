using System.Globalization;
using Egret.Contracts;

namespace Egret.Gateway.Playback;

/// <param name="Motion">Seconds with motion.</param>
/// <param name="Objects">Seconds with a moving object.</param>
/// <param name="Duration">Seconds recorded.</param>
/// <param name="StartTime">Tells apart the two hours that share a name when summer time ends.</param>
internal sealed record HourSummary(string Hour, int Events, int Motion, int Objects, long Duration, double StartTime);

internal sealed record DaySummary(string Day, int Events, IReadOnlyList<HourSummary> Hours, double StartTime, double EndTime);

internal static class RecordingSummary
{
    /// <summary>Newest first, as Frigate lists them.</summary>
    public static List<DaySummary> Of(IEnumerable<QuarterHour> quarters, IEnumerable<long> eventStartsUs, TimeZoneInfo zone)
    {
        DateTimeOffset HourOf(long us)
        {
            var time = LocalTime.At(us, zone);
            return time.AddTicks(-(time.Ticks % TimeSpan.TicksPerHour));
        }

        var events = eventStartsUs.CountBy(HourOf).ToDictionary();
        return
        [
            .. quarters.GroupBy(quarter => HourOf(quarter.StartUs)).OrderByDescending(hour => hour.Key)
                .GroupBy(hour => hour.Key.Date, hour => new HourSummary(
                    hour.Key.ToString("HH", CultureInfo.InvariantCulture),
                    events.GetValueOrDefault(hour.Key),
                    hour.Sum(quarter => quarter.MotionSeconds),
                    hour.Sum(quarter => quarter.ObjectSeconds),
                    (long)Math.Round(Microseconds.ToSeconds(hour.Sum(quarter => quarter.RecordedUs))),
                    hour.Key.ToUnixTimeSeconds()))
                .Select(day => DayOf(day.Key, [.. day], zone)),
        ];
    }

    private static DaySummary DayOf(DateTime date, List<HourSummary> hours, TimeZoneInfo zone)
    {
        var (startUs, endUs) = LocalTime.Day(date, zone);
        return new(
            date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            hours.Sum(hour => hour.Events),
            hours,
            Microseconds.ToSeconds(startUs),
            Microseconds.ToSeconds(endUs));
    }
}
