using Egret.Config;
using static Egret.Media.Gstreamer.PipelineText;

namespace Egret.Recorder.Inputs.Gstreamer;

/// <summary>Builds the pipeline that reads an input and writes its packets, as Matroska, to standard output.</summary>
internal sealed class InputPipeline
{
    private const string RtspSource = "rtspsrc";

    private readonly GstreamerConfig keys;
    private readonly List<string> source;

    /// <param name="attempt">Counts refused logins, since a password with a % has two readings.</param>
    public InputPipeline(Source path, GstreamerConfig keys, int attempt)
    {
        this.keys = keys;
        var text = path.Reveal().Trim();
        var isUrl = text.IndexOf("://", StringComparison.Ordinal) is > 0 and var end
            && text[..end].All(char.IsAsciiLetterOrDigit);
        if (isUrl || text.StartsWith('/'))
        {
            Url = isUrl
                ? Escape(CameraUrl.Parse(text), attempt)
                : $"file://{string.Join('/', text.Split('/').Select(Uri.EscapeDataString))}";
            source = Url[..Url.IndexOf(':', StringComparison.Ordinal)] switch
            {
                "rtsp" => [RtspSource, $"location=\"{Url}\"", "latency=0", "protocols=tcp"],
                // Cameras sign their own certificates.
                "rtsps" => [RtspSource, $"location=\"{Url}\"", "latency=0", "protocols=tcp", "tls-validation-flags=0"],
                "rtmp" or "rtmps" => ["rtmp2src", $"location=\"{Url}\""],
                _ => ["urisourcebin", $"uri=\"{Url}\""],
            };
        }
        else
        {
            source = Words(text);
            Url = source.Find(word => word.StartsWith("location=", StringComparison.Ordinal))?["location=".Length..].Trim('"');
        }

        source.AddRange(keys.InputOptions.SelectMany(option => Words(option.Reveal())));
    }

    /// <summary>What discovery can be run on, if anything.</summary>
    public string? Url { get; }

    /// <summary>Other sources are taken apart by <c>parsebin</c>, which finds their video by itself.</summary>
    public bool IsDiscoverable => Url is not null && source is [RtspSource or "rtmp2src", ..];

    /// <summary>
    /// Matroska holds every codec, raw frames too, and can be read while it is written. The watchdog ends a pipeline that
    /// outlives a killed Egret: one that never writes would never notice.
    /// </summary>
    public static List<string> Muxer(string name) =>
        Linked([$"matroskamux name={name} streamable=true", "watchdog timeout=60000", "fdsink fd=1 sync=false async=false"]);

    /// <summary>Configs pass these to rtspsrc, which has neither. Old versions let that pass; new ones refuse to start.</summary>
    public static List<string> WithoutIdleProperties(IEnumerable<string> words)
    {
        var inSource = false;
        return [.. words.Where(word =>
        {
            inSource = word == RtspSource || (inSource && word.Contains('=', StringComparison.Ordinal));
            return !(inSource && word.Split('=')[0] is "do-timestamp" or "live");
        })];
    }

    /// <param name="records">Whether the input has the record role.</param>
    /// <param name="has">Whether an element is installed.</param>
    public List<string> Build(StreamKinds kinds, bool records, bool withAudio, Func<string, bool> has)
    {
        var parser = kinds.Video == "mp4v" ? "mpeg4videoparse" : $"{kinds.Video}parse";
        var video = records && keys.RecordPipeline.Count > 0 ? keys.RecordPipeline
            : kinds.Video is "h264" or "h265" || (kinds.Video is not null && has(parser)) ? [parser]
            : [];
        var (depayloader, audioParser) = AudioElements(kinds.Audio);
        var isRtp = source is [RtspSource, ..];
        var audio = !withAudio ? []
            : keys.AudioPipeline.Count > 0 ? keys.AudioPipeline
            : depayloader is null ? []
            : (IReadOnlyList<string>)[isRtp ? depayloader : "", audioParser];
        return
        [
            .. isRtp ? FromRtp(kinds.Video, video, audio) : FromContainer(video, audio),
            .. Muxer("egret_mux"),
        ];
    }

    private static (string? Depayloader, string Parser) AudioElements(string? format) => format switch
    {
        "audio/mpeg" => ("rtpmp4gdepay", "aacparse"),
        "audio/x-alaw" => ("rtppcmadepay", "alawdec"),
        "audio/x-mulaw" => ("rtppcmudepay", "mulawdec"),
        "audio/x-opus" => ("rtpopusdepay", "opusdec"),
        _ => (null, ""),
    };

    // Inside its quotes, nothing in a URL can end the word.
    private static string Escape(CameraUrl url, int attempt) =>
        url.With(url.Logins.Count == 0 ? null : url.Logins[attempt % url.Logins.Count]).Replace("\\", "%5C").Replace("\"", "%22");

    private List<string> FromRtp(string? kind, IReadOnlyList<string> video, IReadOnlyList<string> audio)
    {
        var properties = WithoutIdleProperties(source.TakeWhile(word => word != Link));
        var name = properties.FindLast(word => word.StartsWith("name=", StringComparison.Ordinal))?["name=".Length..];
        // Without the filter, an element that takes any RTP, such as a jitter buffer, could be given the sound.
        return
        [
            .. properties, .. name is null ? ["name=rtp_stream"] : (string[])[], Link, "application/x-rtp,media=video",
            .. source.SkipWhile(word => word != Link), Link,
            .. Linked([kind is null ? "parsebin" : $"rtp{kind}depay", .. video, "queue", "egret_mux.video_0"]),
            .. Audio(name ?? "rtp_stream", ["application/x-rtp,media=audio"], audio),
        ];
    }

    private List<string> FromContainer(IReadOnlyList<string> video, IReadOnlyList<string> audio)
    {
        // A file or a test source gives all that it has at once, unless it is held to the clock.
        var pace = source is ["rtmp2src", ..] ? "" : "identity sync=true";
        return
        [
            .. source, Link, .. Linked(["parsebin name=egret_parts", "queue", .. video, pace, "egret_mux.video_0"]),
            .. Audio("egret_parts", [], audio),
        ];
    }

    private static List<string> Audio(string from, string[] filter, IReadOnlyList<string> elements) =>
        elements.Count == 0 ? [] : Linked([$"{from}.", .. filter, "queue", .. elements, "egret_mux.audio_0"]);
}
