using System.Globalization;
using System.Text.RegularExpressions;

namespace Egret.Config;

/// <summary>A span of the day, on some weekdays. One that passes midnight belongs to the day that it starts on.</summary>
public sealed partial record WeeklyHours(DayOfWeek FirstDay, DayOfWeek LastDay, TimeSpan From, TimeSpan Until)
{
    /// <summary>Reads <c>22:00-06:00</c>, <c>mon-fri 9-17</c> or <c>sunday</c>. Null if it is none of these.</summary>
    public static WeeklyHours? Parse(string text)
    {
        if (text.Length > 100 || Form().Match(text.Trim()) is not { Success: true, Length: > 0, Groups: var parts })
            return null;
        var (first, last) = parts["first"].Success
            ? (DayOf(parts["first"].Value), DayOf(parts[parts["last"].Success ? "last" : "first"].Value))
            : (DayOfWeek.Sunday, DayOfWeek.Saturday);
        var (from, until) = parts["from"].Success
            ? (TimeOf(parts["from"].Value), TimeOf(parts["until"].Value))
            : (TimeSpan.Zero, TimeSpan.FromDays(1));
        return first is null || last is null || from is null || until is null || from == until
            ? null
            : new(first.Value, last.Value, from.Value, until.Value);
    }

    public bool Contains(DateTime wallClock) => From < Until
        ? Has(wallClock.DayOfWeek) && wallClock.TimeOfDay >= From && wallClock.TimeOfDay < Until
        : (Has(wallClock.DayOfWeek) && wallClock.TimeOfDay >= From)
            || (Has(wallClock.AddDays(-1).DayOfWeek) && wallClock.TimeOfDay < Until);

    private static DayOfWeek? DayOf(string name) => Enum.GetValues<DayOfWeek>().Cast<DayOfWeek?>()
        .FirstOrDefault(day => $"{day}".StartsWith(name, StringComparison.OrdinalIgnoreCase));

    private static TimeSpan? TimeOf(string text)
    {
        var numbers = text.Split(':', '.').Select(part => int.Parse(part, CultureInfo.InvariantCulture)).ToList();
        var time = TimeSpan.FromHours(numbers[0], numbers.ElementAtOrDefault(1));
        return time <= TimeSpan.FromDays(1) ? time : null;
    }

    [GeneratedRegex(
        @"\A((?<first>[a-z]{3,})(\s*[-–]\s*(?<last>[a-z]{3,}))?)?\s*" +
        @"((?<from>[0-9]{1,2}([:.][0-5][0-9])?)\s*[-–]\s*(?<until>[0-9]{1,2}([:.][0-5][0-9])?))?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Form();

    private bool Has(DayOfWeek day) => (day - FirstDay + 7) % 7 <= (LastDay - FirstDay + 7) % 7;
}
