using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Contracts;
using Egret.ImageZmq;

namespace Egret.Hub.Nodes;

internal static partial class NodeEvents
{
    /// <summary>The type of the event that a line of a published log becomes.</summary>
    public const string LogType = "log";

    public static NodeEvent Of(Message message, long timeUs)
    {
        var text = message.Text;
        var told = new NodeEvent
        {
            Node = SafeNames.IdOf(text.Node),
            TimeUs = timeUs,
            View = text.View,
            Type = text.Type,
            Text = string.Join('|', text.Values),
            Key = message.Id != 0 ? message.Id : SafeNames.Hash(text.ToString()),
        };
        if (IsLogLine(message))
            return told;

        // A detector's third field names its region.
        told.Series = SafeNames.IdOf(text.View, text.Type, text.Values is [_, var region] ? region : "");
        if (text.Values is [var only] && Reading().Match(only) is { Success: true } reading)
        {
            told.Value = double.Parse(reading.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
            told.Unit = reading.Groups[2].Value;
        }

        return told;
    }

    public static bool IsLogLine(Message message) => message is { Published: true, Text: NodeText { Type: LogType } };

    [GeneratedRegex(@"\A\s*([-+]?[0-9]{1,15}(?:\.[0-9]{1,20})?)\s*([\p{L}%°][\p{L}0-9%°/²³]{0,11})?\s*\z")]
    private static partial Regex Reading();
}
