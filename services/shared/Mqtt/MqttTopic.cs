using System.Text;

namespace Egret.Mqtt;

public static class MqttTopic
{
    /// <summary>
    /// A name as one level of a topic. What would split it, make it a wildcard, or make a broker hang up is written as in a URL.
    /// </summary>
    public static string Level(string name)
    {
        var level = new StringBuilder();
        foreach (var rune in name.EnumerateRunes())
        {
            var isNonCharacter = rune.Value is >= 0xFDD0 and <= 0xFDEF || (rune.Value & 0xFFFE) == 0xFFFE;
            var escape = rune.Value is '+' or '#' or '/' or '%' || Rune.IsControl(rune) || isNonCharacter;
            level.Append(escape ? Uri.EscapeDataString(rune.ToString()) : rune.ToString());
        }

        return level.ToString();
    }
}
