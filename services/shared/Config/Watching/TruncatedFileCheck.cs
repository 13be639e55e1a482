using Egret.Config.Yaml;

namespace Egret.Config.Watching;

/// <summary>Spots a file whose writer stopped early at a point where it still is valid YAML.</summary>
internal static class TruncatedFileCheck
{
    public static string? Explain(string text, Mapping root, string? lastGood, bool hasCameras)
    {
        if (root["cameras"] is null && hasCameras)
            return "The file has lost all its cameras, and looks half-written. If that is meant, write 'cameras: {}'.";
        // Cut there, 'days: 30' would become 'days: 3', and footage would go.
        return lastGood is not null && text.Length > 0 && text.Length < lastGood.Length
            && lastGood.StartsWith(text, StringComparison.Ordinal)
            && text[^1] is not ('\n' or '\r') && lastGood[text.Length] is not ('\n' or '\r')
            ? "The file breaks off within a line, and looks half-written. If that is meant, end it with a line break."
            : null;
    }
}
