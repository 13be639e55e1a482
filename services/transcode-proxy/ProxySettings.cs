using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Egret.Platform;

namespace Egret.TranscodeProxy;

/// <summary>The <c>TRANSCODE_PROXY_*</c> variables.</summary>
internal sealed partial record ProxySettings
{
    public const int UsualPort = 5010;

    /// <summary>Null: the gateway in this process, or if there is none, Frigate's internal port.</summary>
    public Uri? Upstream { get; init; }

    /// <summary>Empty, or like <c>/vod-transcoded</c>.</summary>
    public string PathPrefix { get; init; } = "";

    /// <summary>Null unless a host or a port was given.</summary>
    public IPEndPoint? Listen { get; init; }

    public long CacheBytes { get; init; } = 500L << 20;

    public string Ffmpeg { get; init; } = "ffmpeg";

    public Rendition Rendition { get; init; } = new(640, 480, 128_000);

    public int MaxTranscodes { get; init; } = Math.Max(2, Environment.ProcessorCount / 2);

    /// <exception cref="UserErrorException">Names every variable that is wrong.</exception>
    public static ProxySettings Read(Func<string, string?> environment)
    {
        List<string> faults = [];
        var usual = new ProxySettings();
        var host = Parse("HOST", "an IP address", text => text == "localhost" ? IPAddress.Loopback : ParseAddress(text));
        var port = Whole("PORT", 1, 65535);
        var settings = new ProxySettings
        {
            Upstream = Parse("UPSTREAM", "an http or https URL with no password or query", ParseUpstream),
            PathPrefix = Parse("PATH_PREFIX", "a path such as /vod-transcoded", ParsePrefix) ?? "",
            Listen = host is null && port is null ? null : new(host ?? IPAddress.Loopback, port ?? UsualPort),
            CacheBytes = (long?)Whole("CACHE_MB", 0, 1 << 20) << 20 ?? usual.CacheBytes,
            Ffmpeg = Parse("FFMPEG", "a path", text => text) ?? usual.Ffmpeg,
            Rendition = new(
                Whole("MAX_WIDTH", 16, 7680) ?? usual.Rendition.MaxWidth,
                Whole("MAX_HEIGHT", 16, 4320) ?? usual.Rendition.MaxHeight,
                Parse("H264_BITRATE", "from 16k to 100M", ParseBitrate) ?? usual.Rendition.BitsPerSecond),
            MaxTranscodes = Whole("MAX_TRANSCODES", 1, 64) ?? usual.MaxTranscodes,
        };
        return faults.Count == 0 ? settings : throw new UserErrorException(string.Join(' ', faults));

        int? Whole(string name, int min, int max) => Parse<int?>(name, $"a whole number from {min} to {max}", text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max ? value : null);

        T? Parse<T>(string name, string expected, Func<string, T?> parse)
        {
            // Env files keep the quotes, and on Windows a carriage return.
            if (environment($"TRANSCODE_PROXY_{name}")?.Trim().Trim('"', '\'') is not { Length: > 0 } text)
                return default;
            var value = parse(text);
            if (value is null)
                faults.Add($"TRANSCODE_PROXY_{name} must be {expected}.");
            return value;
        }
    }

    private static IPAddress? ParseAddress(string text) => IPAddress.TryParse(text, out var address) ? address : null;

    private static Uri? ParseUpstream(string text) =>
        Uri.TryCreate(text.TrimEnd('/') + "/", UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url
            : null;

    private static string? ParsePrefix(string text) =>
        $"/{text.Trim('/')}".TrimEnd('/') is var prefix && PlainPath().IsMatch(prefix) ? prefix : null;

    private static int? ParseBitrate(string text)
    {
        var unit = char.ToLowerInvariant(text[^1]) switch { 'k' => 1e3, 'm' => 1e6, _ => 1 };
        return double.TryParse(
            unit == 1 ? text : text[..^1], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number)
            && number * unit is >= 16e3 and <= 100e6
                ? (int)(number * unit)
                : null;
    }

    [GeneratedRegex("^(/[A-Za-z0-9_-][A-Za-z0-9_.-]*)*$")]
    private static partial Regex PlainPath();
}
