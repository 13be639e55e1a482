using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Contracts;

namespace Egret.ClipApi.Http;

internal static partial class Instant
{
    /// <summary>Microseconds, from ISO 8601 with any offset and any number of decimals.</summary>
    public static long Parse(string field, string? text)
    {
        var parts = Form().Match(text?.Trim() ?? "").Groups;
        if (parts[0].Success && !parts["zone"].Success)
        {
            throw ClipRefusal.Invalid(
                "time_needs_zone",
                $"{field} has no time zone. End it with Z, or an offset such as +02:00.");
        }

        // A + that was not escaped in a query arrives as a space.
        var zone = parts["sign"].Success
            ? $"{(parts["sign"].Value == "-" ? '-' : '+')}{parts["hours"]}:{parts["minutes"].Value.PadLeft(2, '0')}"
            : "+00:00";
        var whole = $"{parts["date"]}T{parts["time"]}:{parts["seconds"].Value.PadLeft(2, '0')}{zone}";
        return
            DateTimeOffset.TryParseExact(whole, "yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture, default, out var time)
            && time.UtcDateTime.Year is >= 1970 and < 9000
                ? Microseconds.FromUtc(time)
                    + int.Parse(parts["fraction"].Value.PadRight(6, '0')[..6], CultureInfo.InvariantCulture)
                : throw ClipRefusal.Invalid("invalid_time", $"{field} must be a time such as 2026-05-17T14:23:10Z.");
    }

    [GeneratedRegex(
        @"^(?<date>[0-9]{4}-[0-9]{2}-[0-9]{2})[Tt ](?<time>[0-9]{2}:[0-9]{2})(:(?<seconds>[0-9]{2})([.,](?<fraction>[0-9]+))?)?" +
        @"(?<zone>[Zz]|(?<sign>[-+ ])(?<hours>[0-9]{2})(:?(?<minutes>[0-9]{2}))?)?\z")]
    private static partial Regex Form();
}
