using System.Globalization;
using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

/// <summary>A part of each day, in local time. It may pass midnight; one that ends as it starts is the whole day.</summary>
internal sealed record Hours(TimeOnly From, TimeOnly Until)
{
    public bool Contains(TimeOnly time) => From == Until || time.IsBetween(From, Until);
}

internal sealed record LightSettings(Place Place, string Name, int Pin, IReadOnlyList<Hours> On)
{
    private static readonly string[] Formats = ["H:mm", "htt", "h:mmtt"];

    public static LightSettings Read(string label, Section light)
    {
        var on = light.Parsed("on", "continuous, off, or times such as (11pm-5am) or 06:00-08:30, 18:00-22:00", ParseHours);
        if (light.Raw("on") is Scalar { Text: "timed" })
            light.Warn("on", "The light stays off until this has times, such as (11pm-5am).");
        return new(
            light.Place,
            light.Text("name") ?? label,
            light.Whole("gpio", 0, SensorSettings.LastPin, 18),
            on ?? [new(default, default)]);
    }

    private static List<Hours>? ParseHours(string text)
    {
        var plain = string.Concat(text.ToUpperInvariant().Where(letter => letter is not (' ' or '(' or ')')));
        if (plain is "CONTINUOUS" or "TRUE" or "YES")
            return [new(default, default)];
        if (plain is "OFF" or "FALSE" or "NO" or "TIMED")
            return [];
        List<Hours> spans = [];
        foreach (var span in plain.Replace("TIMED", "", StringComparison.Ordinal).Split(','))
        {
            if (span.Split('-') is not [var first, var last] || ParseTime(first) is not { } from
                || ParseTime(last) is not { } until)
            {
                return null;
            }

            spans.Add(new(from, until));
        }

        return spans;
    }

    private static TimeOnly? ParseTime(string text) =>
        TimeOnly.TryParseExact(
            text == "24:00" ? "0:00" : text, Formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time
            : null;
}
