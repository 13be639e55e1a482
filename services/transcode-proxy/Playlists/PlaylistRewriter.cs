using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Media.Transcoding;
using Egret.Platform;
using Egret.TranscodeProxy.Upstream;
using Microsoft.AspNetCore.Http;

namespace Egret.TranscodeProxy.Playlists;

/// <summary>Turns an upstream's playlist into one for the H.264 rendition. Tags that hold no link stay as they are.</summary>
internal sealed partial class PlaylistRewriter(VodPath playlist, Rendition usual, int? maxHeight)
{
    private const string Variant = "#EXT-X-STREAM-INF:";
    private const int AudioBitsPerSecond = 128_000;

    public string Rewrite(string text)
    {
        var lines = text.TrimStart('\uFEFF').Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (lines is not ["#EXTM3U", ..])
            throw Unusable("is not an HLS playlist. Check TRANSCODE_PROXY_UPSTREAM");
        var rewritten = lines.Any(line => Is(line, Variant)) ? RewriteMaster(lines) : RewriteMedia(lines);
        return string.Join('\n', rewritten.Where(line => !Is(line, "#") || AttributeOf(line, "URI") is null)) + "\n";
    }

    private static bool Is(string line, string tag) => line.StartsWith(tag, StringComparison.Ordinal);

    private static string? AttributeOf(string line, string name) =>
        Attribute().Matches(line).FirstOrDefault(match => match.Groups[1].Value == name)?.Groups[2].Value.Trim('"');

    private static long LengthOf(string line) =>
        decimal.TryParse(
            line["#EXTINF:".Length..].Split(',')[0], NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
        && seconds is >= 0 and <= 86400
            ? (long)(seconds * 1_000_000)
            : throw Unusable("gives a segment a length that is not a number of seconds");

    private static HttpErrorException Unusable(string why) =>
        new(StatusCodes.Status502BadGateway, $"The upstream's playlist {why}.");

    [GeneratedRegex("[:,]([A-Z0-9-]+)=(\"[^\"]*\"|[^,]*)", RegexOptions.NonBacktracking)]
    private static partial Regex Attribute();

    private IEnumerable<string> RewriteMaster(string[] lines) => lines.Select(line =>
    {
        if (Is(line, "#"))
            return Is(line, Variant) ? Describe(line) : line;
        var variant = Follow(line);
        return ProxyQuery.Append(playlist.LinkTo(variant), variant.Query, (ProxyQuery.MaxHeightName, maxHeight));
    });

    private string Describe(string variant)
    {
        var rendition = usual.UpTo(maxHeight);
        var codecs = AttributeOf(variant, "CODECS");
        var sound = codecs?.Contains(',', StringComparison.Ordinal) ?? true;
        var line = $"{Variant}BANDWIDTH={(rendition.BitsPerSecond * 5L / 4) + (sound ? AudioBitsPerSecond : 0)}";
        if (AttributeOf(variant, "RESOLUTION")?.Split('x') is [var across, var down]
            && ushort.TryParse(across, out var width) && ushort.TryParse(down, out var height) && width > 0 && height > 0)
        {
            var size = H264Output.Fit(width, height, rendition.MaxWidth, rendition.MaxHeight);
            line += $",RESOLUTION={size.Width}x{size.Height}";
        }

        return codecs is null ? line : $"{line},CODECS=\"{H264Output.Codec}{(sound ? ",mp4a.40.2" : "")}\"";
    }

    private string[] RewriteMedia(string[] lines)
    {
        List<(int Line, SourceSegment Segment)> segments = [];
        VodPath? init = null;
        long startUs = 0, lengthUs = 0;
        foreach (var (number, line) in lines.Index())
        {
            var encrypted = Is(line, "#EXT-X-KEY:") && AttributeOf(line, "METHOD") != "NONE";
            if (encrypted || Is(line, "#EXT-X-BYTERANGE") || AttributeOf(line, "BYTERANGE") is not null)
                throw Unusable("uses byte ranges or encryption, which the proxy does not support");
            if (Is(line, "#EXT-X-MAP:"))
                init = Follow(AttributeOf(line, "URI") ?? throw Unusable("has a map without a URI"));
            else if (Is(line, "#EXTINF:"))
                lengthUs = LengthOf(line);
            if (Is(line, "#"))
                continue;
            segments.Add((number, new(Follow(line), init, startUs)));
            startUs += lengthUs;
        }

        foreach (var (i, (number, segment)) in segments.Index())
            lines[number] = new SegmentLink(segment, segments.ElementAtOrDefault(i + 1).Segment, maxHeight).WriteFor(playlist);
        return lines;
    }

    // An upstream that signs by query, but does not repeat it on its links, still needs it for them.
    private VodPath Follow(string link) => playlist.Resolve(link) switch
    {
        null => throw Unusable("links to something outside /vod/"),
        { Query: "" } bare => bare with { Query = playlist.Query },
        var target => target,
    };
}
