using System.Net;
using Egret.ClipApi.Http;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Tokens;
using Egret.Config;
using Egret.Contracts;
using Egret.Media.Hls;
using Egret.Platform;
using Egret.Platform.Rpc;
using Google.Protobuf.Collections;
using Grpc.Core;

namespace Egret.ClipApi.Playback;

/// <summary>A token's window as HLS. What is not H.264 is passed through the transcode proxy, under <c>h264/</c>.</summary>
internal sealed class WindowHls(
    FootageService.FootageServiceClient footage,
    UpstreamHttpClient upstream,
    SigningSecret secret,
    ListenAddress listen,
    LiveConfig config,
    TimeProvider clock,
    LocalRelay? gateway = null)
{
    private const string Converted = "h264/";

    // By then the last of a window is on the disk.
    private const long SettleUs = 5 * Microseconds.PerSecond;

    // Players give up on an empty playlist sooner than on a slow one.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(8);

    public static ClipRefusalException NoSuchFile() =>
        ClipRefusal.NotFound("file_not_found", "That is no part of this clip. Start from master.m3u8.");

    public async Task SendAsync(ClipToken token, string file, AuditedResponse output)
    {
        var (window, ct) = (token.Order.Window, output.Aborted);
        if (file == "master.m3u8")
        {
            await output.SendAsync(
                Playlists.ContentType,
                await MasterAsync(window, output.Request.Query["codec"] != "original", ct));
        }
        else if (file == "index-v1.m3u8")
        {
            await output.SendAsync(Playlists.ContentType, await MediaAsync(window, ct));
        }
        else if (file.StartsWith(Converted, StringComparison.Ordinal) && ProxyUrl() is { } proxy)
        {
            var pass = (await secret.SignerAsync(ct)).TokenFor("px", token.Id);
            await upstream.PassOnAsync(
                $"{proxy}/vod/clip/{pass}/{file[Converted.Length..]}{output.Request.QueryString}", output, gateway);
        }
        else
        {
            var segment = SegmentName.Parse(file, window) ?? throw NoSuchFile();
            segment.Window = window;
            using var call = footage.ReadSegment(segment, cancellationToken: ct);
            var (header, body) = await call.OpenAsync();
            await output.SendAsync("video/mp4", header.SizeBytes, body);
        }
    }

    /// <summary>The first segment starts with the window. If little is left of it, the next takes that in.</summary>
    private static void StartAt(RepeatedField<Segment> segments, long startUs)
    {
        segments[0].StartUs = Math.Max(segments[0].StartUs, startUs);
        if (segments is not [var first, var second, ..] || first.EndUs - first.StartUs > Microseconds.PerSecond / 2
            || (second.Run, second.StartUs) != (first.Run, first.EndUs))
        {
            return;
        }

        second.StartUs = first.StartUs;
        segments.RemoveAt(0);
    }

    private bool IsGrowing(FootageRange window) => clock.NowUs() < window.EndUs + SettleUs;

    private string? ProxyUrl()
    {
        var (proxy, own) = (config.Current.TranscodeProxy, listen.EndPoint);
        if (Uri.TryCreate(proxy.VodProxyUrl, UriKind.Absolute, out var given)
            && given.Scheme is "http" or "https"
            && gateway is null)
        {
            return given.AbsoluteUri.TrimEnd('/');
        }

        var address =
            own.Address.Equals(IPAddress.Any) || own.Address.Equals(IPAddress.IPv6Any) ? IPAddress.Loopback : own.Address;
        return proxy.Enabled && gateway is not null ? $"http://{new IPEndPoint(address, own.Port)}/vod-transcoded" : null;
    }

    private async Task<string> MasterAsync(FootageRange window, bool mayConvert, CancellationToken ct)
    {
        // One file says as much about the format as six hours do. Of a window that has yet to begin, the latest is asked.
        var recent = new FootageRange(window) { StartUs = Math.Max(0, clock.NowUs() - (12 * SettleUs)), EndUs = clock.NowUs() };
        var range = await FirstFileAsync(window, ct) ?? (IsGrowing(window) ? await FirstFileAsync(recent, ct) : window);
        var sample = range is null ? null : await ListAsync(range, mayBeEmpty: IsGrowing(window), ct);
        var playable = sample?.Formats.All(format => format.Codec == VideoCodec.H264) ?? true;
        if (!playable && mayConvert && ProxyUrl() is not null)
            return $"#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=6000000\n{Converted}index-v1.m3u8?max_height=1080\n";
        return sample?.Segments is [_, ..]
            ? Playlists.Master(sample, "")
            : "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=6000000\nindex-v1.m3u8\n";
    }

    private async Task<FootageRange?> FirstFileAsync(FootageRange range, CancellationToken ct) =>
        await footage.PlayableRecordingsAsync(range, new(cancellationToken: ct)) is [var first, ..]
            ? new(range) { EndUs = Math.Min(first.EndUs, range.EndUs) }
            : null;

    private async Task<string> MediaAsync(FootageRange window, CancellationToken ct)
    {
        for (var started = clock.GetTimestamp(); ; await Task.Delay(TimeSpan.FromSeconds(0.5), clock, ct))
        {
            var growing = IsGrowing(window);
            var list = await ListAsync(window, mayBeEmpty: growing, ct);
            if (list.Segments.Count > 0)
                StartAt(list.Segments, window.StartUs);

            // The last may yet get longer, and a player takes what it has once been told as final.
            if (growing && list.Segments.Count > 0)
                list.Segments.RemoveAt(list.Segments.Count - 1);
            if (list.Segments.Count > 0 || clock.GetElapsedTime(started) > LongestWait)
                return Playlists.Media(list, window.StartUs, "", growing);
        }
    }

    private async Task<SegmentList> ListAsync(FootageRange range, bool mayBeEmpty, CancellationToken ct)
    {
        try
        {
            return await footage.ListSegmentsAsync(range, cancellationToken: ct);
        }
        catch (RpcException error) when (mayBeEmpty && error.StatusCode == StatusCode.NotFound)
        {
            return new();
        }
    }
}
