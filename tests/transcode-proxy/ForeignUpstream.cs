using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.TranscodeProxy.Tests;

/// <summary>A VOD server that is not Egret: 8 s of H.265 with sound, as ffmpeg cuts it into HLS, behind a token.</summary>
public sealed class ForeignUpstream : IAsyncLifetime
{
    public const string Token = "let-me-in";

    private readonly TempFolder folder = new();
    private WebApplication app = null!;

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    public ConcurrentQueue<(string Target, string ForwardedFor)> Requests { get; } = [];

    public async ValueTask InitializeAsync()
    {
        await CutAsync("fmp4", "-c:v", "libx265", "-x265-params", "log-level=none:open-gop=0:bframes=2", "-tag:v", "hvc1");
        await CutAsync("mpegts", "-c:v", "libx264");
        folder.Write("broken/index.m3u8", "#EXTM3U\n#EXTINF:2,\nseg.ts\n");
        folder.Write("broken/seg.ts", "This is not video.");

        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, new Uri(Url).Port));
        builder.Services.AddRouting();
        app = builder.Build();
        app.MapGet("/vod/{**path}", Serve);
        await app.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        folder.Dispose();
    }

    private IResult Serve(string path, HttpRequest request)
    {
        Requests.Enqueue((request.Path + request.QueryString, request.Headers["X-Forwarded-For"].ToString()));
        var bearer = request.Headers.Authorization == $"Bearer {Token}";
        if (!bearer && request.Query["authSig"] != Token && request.Cookies["token"] != Token)
            return Results.Unauthorized();
        if (path.StartsWith("moved/", StringComparison.Ordinal))
            return Results.Redirect($"{Url}/vod/fmp4/index.m3u8");
        return File.Exists(folder.PathOf(path))
            ? Results.File(folder.PathOf(path))
            : Results.NotFound(new { message = "No footage." });
    }

    private Task<string> CutAsync(string type, params string[] video) => ChildProcess.RunAsync(
        Prerequisite.Program("ffmpeg"),
        [
            "-v", "error", "-f", "lavfi", "-i", "testsrc2=s=800x450:r=10:d=8", "-f", "lavfi", "-i", "sine=d=8", .. video,
            "-preset", "ultrafast", "-g", "20", "-c:a", "aac",
            "-hls_time", "2", "-hls_playlist_type", "vod", "-hls_segment_type", type,
            "-master_pl_name", "master.m3u8", Path.Combine(Directory.CreateDirectory(folder.PathOf(type)).FullName, "index.m3u8"),
        ]);
}
