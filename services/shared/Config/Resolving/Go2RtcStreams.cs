using System.Text.RegularExpressions;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Follows inputs that point at go2rtc to the camera behind it, since no go2rtc runs beside Egret.</summary>
internal sealed partial class Go2RtcStreams
{
    private const int MostHops = 16;

    private readonly Mapping streams;
    private readonly string port;
    private readonly ProblemList problems;
    private readonly Dictionary<string, Scalar?> sources = new(StringComparer.OrdinalIgnoreCase);

    public Go2RtcStreams(Node? written, ConfigReadContext context)
    {
        problems = context.Problems;
        var go2rtc = context.Section(written) ?? new(new(""));
        streams = context.Section(go2rtc.Take("streams")) ?? new(go2rtc.Place);
        port = (go2rtc.Find("rtsp.listen") as Scalar)?.Text.Split(':')[^1] ?? "8554";
        foreach (var (name, other) in go2rtc.Entries)
        {
            if (Binding.Spelling.IsNear(name, "streams"))
            {
                problems.Error(other.Place, "There is no such key here. Did you mean 'streams'?");
            }
            else
            {
                problems.Warn(
                    other.Place, "No go2rtc runs. Egret reads the streams' sources itself, and offers each camera over RTSP.");
            }
        }
    }

    /// <summary>The stream that a URL asks the local go2rtc for, if it does.</summary>
    public string? NameIn(Scalar url)
    {
        var match = StreamUrl().Match(url.Text.Trim());
        var isLocal = match.Groups["host"].Value.ToLowerInvariant() is "127.0.0.1" or "localhost" or "[::1]" or "0.0.0.0";
        if (!isLocal || match.Groups["port"].Value != port)
            return null;
        var name = Uri.UnescapeDataString(match.Groups["name"].Value);
        if (!streams.Has(name) && streams.Entries.Count > 0)
        {
            problems.Warn(
                url.Place, $"go2rtc.streams has no {ProblemList.Quote(name)}, so this is read from whatever serves that port.");
        }

        return streams.Has(name) ? name : null;
    }

    /// <summary>The same for an input, which often names Frigate's machine by its address on the network.</summary>
    public string? NameInInput(Scalar url)
    {
        if (NameIn(url) is { } local)
            return local;
        var match = StreamUrl().Match(url.Text.Trim());
        var name = Uri.UnescapeDataString(match.Groups["name"].Value);
        // A bridge on the same port may be the stream's own source.
        if (match.Groups["port"].Value != port || !streams.Has(name) || SourceOf(name) is not { } source
            || source.Text == url.Text.Trim())
        {
            return null;
        }

        problems.Warn(
            url.Place,
            "This is taken for Frigate's own go2rtc, so the stream's source is read. If it is not, rename the stream.");
        return name;
    }

    /// <summary>The stream's first source of video that Egret can read.</summary>
    public Scalar? SourceOf(string name, int hops = 0)
    {
        if (sources.TryGetValue(name, out var known) || hops > MostHops)
            return known;
        // Null while it is being followed, so that a stream which names itself, as sound converters do, is passed over.
        sources[name] = null;
        var listed = streams[name] is Mapping detailed ? detailed["url"] : streams[name];
        return sources[name] = listed?.AsList().OfType<Scalar>().Select(source => Follow(source, hops))
            .FirstOrDefault(url => url is not null);
    }

    /// <summary>The kinds of a stream's sources, such as <c>exec</c>, for a message.</summary>
    public string KindsOf(string name) => string.Join(", ", (streams[name]?.AsList().OfType<Scalar>() ?? [])
        .Select(source => Kind().Match(source.Text).Value).Where(kind => kind != "").Distinct().Take(3).DefaultIfEmpty("none"));

    public void WarnOfUnused()
    {
        foreach (var (_, stream) in streams.Entries.Where(entry => !sources.ContainsKey(entry.Key)))
            problems.Warn(stream.Place, "No camera reads this stream, so Egret does not connect to it.");
    }

    private Scalar? Follow(Scalar source, int hops)
    {
        var text = source.Text.Trim();
        var viaFfmpeg = text.StartsWith("ffmpeg:", StringComparison.Ordinal);
        text = viaFfmpeg ? text["ffmpeg:".Length..] : text;
        // A # before the @ is part of the password.
        var cut = text.IndexOf('#', text.LastIndexOf('@') + 1);
        var options = cut < 0 ? [] : text[(cut + 1)..].Split('#');
        text = cut < 0 ? text : text[..cut];
        bool Has(string start) => options.Any(option => option.StartsWith(start, StringComparison.Ordinal));
        if (options.Contains("media=audio") || (viaFfmpeg && Has("audio=") && !Has("video=")))
            return null;

        if (text.StartsWith("rtspx://", StringComparison.OrdinalIgnoreCase))
            text = "rtsps" + text["rtspx".Length..].Replace("?enableSrtp", "");
        if (Device().Match(text) is { Success: true } device && viaFfmpeg != text.StartsWith("v4l2:", StringComparison.Ordinal))
        {
            var path = device.Groups["path"].Success ? device.Groups["path"].Value : "/dev/video0";
            var query = string.Join('&', device.Groups["option"].Captures.Select(option => option.Value));
            return source with { Text = query == "" ? path : $"{path}?{query}", Quoted = true };
        }

        var url = source with { Text = text, Quoted = true };
        var found = (streams.Has(text) ? text : NameIn(url)) is { } other ? SourceOf(other, hops + 1)
            : Inputs.IsReadableUrl(text) || (viaFfmpeg && text.StartsWith('/')) ? url
            : null;
        if (found is not null && options.Any(ChangesVideo().IsMatch))
            problems.Warn(source.Place, "Egret reads the source as it is sent, without the conversions and options after #.");
        return found;
    }

    [GeneratedRegex(
        @"^rtsp://(?>.*@)?(?<host>[^/@]{1,253}):(?<port>\d{1,5})/(?<name>[^?#]+?)/?([?#]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex StreamUrl();

    // Any number but 0 counts in a list that only go2rtc knows.
    [GeneratedRegex(@"^(v4l2:)?device\?((?<option>(?!video=)[^&]+)&)*video=((?<path>/dev/[^&]+)|0)(&(?<option>[^&]+))*$")]
    private static partial Regex Device();

    [GeneratedRegex("^[a-z0-9]{1,16}:")]
    private static partial Regex Kind();

    [GeneratedRegex("^(video=(?!copy)|rotate|width|height|raw|drawtext|header|input|transport)")]
    private static partial Regex ChangesVideo();
}
