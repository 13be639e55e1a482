using System.Text.RegularExpressions;
using Egret.Config;

namespace Egret.Recorder.Inputs.Gstreamer;

/// <summary>What a stream carries.</summary>
/// <param name="Video">As the names of elements spell it: h264, h265, jpeg.</param>
/// <param name="Audio">As <c>audio_format</c> spells it.</param>
internal sealed partial record StreamKinds(string? Video, string? Audio)
{
    /// <summary>Whether discovery found sound of any kind.</summary>
    public bool HasSound { get; private init; }

    public static StreamKinds Stated(GstreamerConfig keys) => new(
        keys.VideoFormat is { } video ? ShortName(video) : null, keys.AudioFormat);

    /// <summary>From the report of <c>gst-discoverer-1.0 -v</c>. Sound that has no pipeline counts as none.</summary>
    public static StreamKinds Discovered(string report)
    {
        // RTP's own names are there even when the plugins to decode a stream are not.
        string? Find(string media) => report.Split('\n')
            .Where(line => line.Contains($"media=(string){media}", StringComparison.Ordinal))
            .Select(line => EncodingName().Match(line))
            .Concat(Caps().Matches(report).Where(caps => caps.Value[..5].Replace("image", "video") == media))
            .FirstOrDefault(found => found.Success)?.Groups[1].Value.ToLowerInvariant();
        return new(
            Find("video") is { } video ? ShortName(video) : null,
            Find("audio") switch
            {
                "mpeg4-generic" or "mpeg" => "audio/mpeg",
                "pcma" or "alaw" => "audio/x-alaw",
                "pcmu" or "mulaw" => "audio/x-mulaw",
                "opus" => "audio/x-opus",
                _ => GstreamerConfig.NoAudio,
            })
        {
            HasSound = Find("audio") is not null,
        };
    }

    private static string ShortName(string format) => Prefix().Replace(format.ToLowerInvariant(), "") switch
    {
        "hevc" => "h265",
        "mjpeg" => "jpeg",
        "mpeg" or "mp4v-es" => "mp4v",
        var name => name,
    };

    [GeneratedRegex("^(video|image)/(x-)?")]
    private static partial Regex Prefix();

    [GeneratedRegex(@"encoding-name=\(string\)([A-Za-z0-9-]{1,16})")]
    private static partial Regex EncodingName();

    [GeneratedRegex(@"(?:video|image|audio)/(?:x-)?(?!flv|raw)([a-z0-9]{1,16})")]
    private static partial Regex Caps();
}
