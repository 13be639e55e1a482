using Egret.Config;
using Egret.Doods.Api;
using Egret.Doods.Pictures;
using Egret.Platform;

namespace Egret.Doods.Fetching;

/// <param name="Throttle">The least seconds between frames that will be taken; null if only one will.</param>
internal sealed record FetchRequest(string Url, Client By, double? Throttle = null)
{
    /// <summary>Whether the URL is from the config, and so under no rule.</summary>
    public bool IsTrusted => By.IsTrusted;
}

/// <summary>Opens the picture or the video at a URL.</summary>
internal sealed class Fetcher(LiveConfig config, ClientLimiter limiter)
{
    private const int MaxSeekableBytes = 64 << 20;

    // No playlists: they would have ffmpeg open other URLs.
    private const string Containers = "mov,matroska,mpegts,flv,avi,asf,ogg,mpeg,mpjpeg,h264,hevc,jpeg_pipe,png_pipe,image2";

    public async Task<IFrames> OpenAsync(FetchRequest wanted, CancellationToken ct)
    {
        var rule = new UrlRule(config.Current.Doods?.Fetch ?? new(), wanted.By.HasKey);
        var url = wanted.IsTrusted ? null : rule.Check(wanted.Url);
        List<IDisposable> owned = [];
        IFrames Video(string[] input, Func<Stream, CancellationToken, Task>? feed = null)
        {
            if (!wanted.IsTrusted)
                owned.Add(limiter.EnterVideo());
            return new VideoFrames(input, Selection(wanted.Throttle), feed, owned);
        }

        string[] paced = wanted.Throttle is null ? [] : ["-re"], tcp = ["-rtsp_transport", "tcp", "-analyzeduration", "500000"];
        try
        {
            switch (url?.Scheme)
            {
                case null:
                    var isRtsp = wanted.Url.StartsWith("rtsp", StringComparison.OrdinalIgnoreCase);
                    return Video([.. isRtsp ? tcp : File.Exists(wanted.Url) ? paced : [], "-i", wanted.Url]);
                case "http" or "https":
                    var download = await Download.StartAsync(url, rule, ct);
                    owned.Add(download);
                    var body = await download.Content.ReadAsStreamAsync(ct);
                    var start = new byte[PictureFiles.SignatureBytes];
                    start = start[..await body.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, ct)];
                    if (!PictureFiles.StartsOne(start))
                        return Video(PipeInput(download.Content, paced), (input, token) => FeedAsync(start, body, input, token));
                    var upload = limiter.NewUpload(download.Content.Headers.ContentLength);
                    owned.Add(upload);
                    upload.Append(start);
                    await upload.ReadAsync(body, ct);
                    download.Dispose();
                    return new Still(upload);
                case "rtsp" or "rtsps":
                    var relay = await RtspRelay.ConnectAsync(url, rule, ct);
                    owned.Add(relay);
                    return Video([.. tcp, "-protocol_whitelist", "tcp", "-i", relay.Url], (_, token) => relay.RunAsync(token));
                case "file":
                    return Video([.. Only("file"), .. paced, "-i", $"file:{url.LocalPath}"]);
                default:
                    // RTMP and FTP know no redirects, so it is enough to leave ffmpeg no name to look up.
                    var pinned = new UriBuilder(url) { Host = $"{(await rule.ResolveAsync(url.IdnHost, ct))[0]}" };
                    return Video([.. Only($"{url.Scheme},tcp"), "-i", pinned.Uri.AbsoluteUri]);
            }
        }
        catch (Exception error)
        {
            owned.ForEach(each => each.Dispose());
            if (error is IOException && !ct.IsCancellationRequested)
                throw new HttpErrorException(502, "The URL could not be fetched: the connection broke.");
            throw;
        }
    }

    private static string[] Only(string protocols) => ["-protocol_whitelist", protocols, "-format_whitelist", Containers];

    // Twice as often as frames are taken, so that the newest is never old. Without "pass", a still picture would give none.
    private static string[] Selection(double? throttle) => throttle switch
    {
        null => ["-frames:v", "1"],
        > 0.2 => ["-vf", FormattableString.Invariant($"fps={Math.Max(1, 2 / throttle.Value):F2}:eof_action=pass")],
        _ => [],
    };

    // An MP4 file may have its index at the end, which ffmpeg reaches only through a cache.
    private static string[] PipeInput(HttpContent content, string[] paced) => content.Headers switch
    {
        { ContentType.MediaType: "multipart/x-mixed-replace" } =>
            [.. Only("pipe"), "-f", "mpjpeg", "-analyzeduration", "1", "-use_wallclock_as_timestamps", "1", "-i", "pipe:0"],
        { ContentLength: <= MaxSeekableBytes } =>
            [.. Only("cache,pipe"), .. paced, "-read_ahead_limit", "-1", "-i", "cache:pipe:0"],
        { ContentLength: not null } => [.. Only("pipe"), .. paced, "-i", "pipe:0"],
        _ => [.. Only("pipe"), "-analyzeduration", "1000000", "-i", "pipe:0"],
    };

    private static async Task FeedAsync(byte[] start, Stream body, Stream input, CancellationToken ct)
    {
        await using (input)
        {
            await input.WriteAsync(start, ct);
            await body.CopyToAsync(input, ct);
        }
    }

    private sealed class Still(Upload upload) : IFrames
    {
        private bool given;

        public Task<ReadOnlyMemory<byte>?> NextAsync(CancellationToken ct) =>
            Task.FromResult(Interlocked.Exchange(ref given, true) ? default(ReadOnlyMemory<byte>?) : upload.Bytes);

        public ValueTask DisposeAsync()
        {
            upload.Dispose();
            return default;
        }
    }
}
