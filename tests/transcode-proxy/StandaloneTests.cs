using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;

namespace Egret.TranscodeProxy.Tests;

public sealed class StandaloneTests(ForeignUpstream upstream) : IClassFixture<ForeignUpstream>
{
    private const string Signed = $"?authSig={ForeignUpstream.Token}";

    [Theory]
    [InlineData("fmp4", "", 640, 360)]
    [InlineData("mpegts", "&max_height=1080", 800, 450)]
    public async Task A_player_gets_every_frame_as_h264_on_one_clock_and_never_enlarged(
        string kind, string query, int width, int height)
    {
        using var proxy = await ProxyProcess.StartAsync(upstream.Url, ("PATH_PREFIX", "/converted/"));

        var probe = JsonNode.Parse(await ChildProcess.RunAsync(
            "ffprobe", "-v", "error", "-of", "json", "-show_entries", "stream=codec_name,width,height:packet=codec_type,pts_time",
            $"{proxy.Http.BaseAddress}converted/vod/{kind}/master.m3u8{Signed}{query}"))!;

        var streams = probe["streams"]!.AsArray();
        Assert.Equal(["h264", "aac"], streams.Select(stream => (string?)stream!["codec_name"]));
        Assert.Equal((width, height), ((int)streams[0]!["width"]!, (int)streams[0]!["height"]!));
        var times = probe["packets"]!.AsArray().ToLookup(
            packet => (string)packet!["codec_type"]!,
            packet => double.Parse((string)packet!["pts_time"]!, CultureInfo.InvariantCulture));
        Assert.Equal(Enumerable.Range(100, 80).Select(frame => frame / 10.0), times["video"].Select(time => Math.Round(time, 3)));
        Assert.InRange(times["audio"].First(), 9.9, 10.1);
        var steps = times["audio"].Zip(times["audio"].Skip(1), (one, next) => next - one);
        Assert.All(steps, step => Assert.Equal(1024 / 44100.0, step, 0.002), throwIfEmpty: true);
    }

    [Fact]
    public async Task Viewers_share_a_transcode_the_next_is_made_ahead_and_strangers_get_neither()
    {
        using var proxy = await ProxyProcess.StartAsync(upstream.Url);
        proxy.Http.DefaultRequestHeaders.Authorization = new("Bearer", ForeignUpstream.Token);
        var segments = await proxy.SegmentsAsync("/vod/fmp4/index.m3u8");

        var copies = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => proxy.Http.GetByteArrayAsync(segments[2])));
        await Eventually.TrueAsync(async () => await proxy.CountAsync("entries") == 2);
        proxy.Http.DefaultRequestHeaders.Clear();
        var stranger = await proxy.Http.GetAsync(segments[2]);
        proxy.Http.DefaultRequestHeaders.Add("Cookie", $"token={ForeignUpstream.Token}");
        var last = await proxy.Http.GetByteArrayAsync(segments[3]);

        Assert.All(copies, copy => Assert.Equal(copies[0], copy));
        Assert.Equal(HttpStatusCode.Unauthorized, stranger.StatusCode);
        Assert.Equal(2, await proxy.CountAsync("transcodes_started"));
        Assert.Equal(copies[0].Length + last.Length, await proxy.CountAsync("size_bytes"));
        Assert.Equal(["127.0.0.1"], upstream.Requests.Select(request => request.ForwardedFor).Distinct());
    }

    [Fact]
    public async Task Ffmpeg_is_ended_when_the_viewer_leaves()
    {
        using var folder = new TempFolder();
        var endless = folder.Write("ffmpeg", $"#!/bin/sh\ncd {folder.Root}\necho $$ >new\nmv new pid\nexec sleep 600\n");
        await ChildProcess.RunAsync("chmod", "+x", endless);
        using var proxy = await ProxyProcess.StartAsync(upstream.Url, ("FFMPEG", endless));
        using var viewer = new CancellationTokenSource();
        var watching = proxy.Http.GetAsync((await proxy.SegmentsAsync($"/vod/fmp4/index.m3u8{Signed}"))[0], viewer.Token);
        await Eventually.TrueAsync(() => File.Exists(folder.PathOf("pid")));
        var child = $"/proc/{File.ReadAllText(folder.PathOf("pid")).Trim()}";
        Assert.True(Directory.Exists(child));

        await viewer.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => watching);
        await Eventually.TrueAsync(() => !Directory.Exists(child));
        Assert.Equal(0, await proxy.CountAsync("transcodes_pending"));
    }

    [Fact]
    public async Task Faults_get_a_status_and_their_cause()
    {
        using var proxy = await ProxyProcess.StartAsync(upstream.Url);
        using var orphan = await ProxyProcess.StartAsync($"http://127.0.0.1:{Loopback.FreePort()}");
        using var looped = await ProxyProcess.StartAsync(upstream: null);
        (ProxyProcess Proxy, string Path, int Status, string Cause)[] cases =
        [
            (proxy, $"/vod/attic/master.m3u8{Signed}", 404, "No footage."),
            (proxy, $"/vod/fmp4/init.mp4{Signed}", 404, "Ask for master.m3u8"),
            (proxy, $"/vod/fmp4/master.m3u8{Signed}&max_height=2160", 400, "from 144 to 1080"),
            (proxy, "/vod/..%2Fapi/config.m3u8", 400, "'..'"),
            (proxy, "/vod/%252e%252e/api/config.m3u8", 400, "'..'"),
            (proxy, "/vod/fmp4/index0.m4s.transcoded.ts?tp.init=../../api/config", 400, "must stay under /vod/"),
            (proxy, $"/vod/moved/index.m3u8{Signed}", 502, "answered 302"),
            (proxy, $"/vod/broken/seg.ts.transcoded.ts{Signed}", 502, "ffmpeg could not convert"),
            (looped, "/vod/fmp4/master.m3u8", 400, "loop"),
            (orphan, "/vod/fmp4/master.m3u8", 502, "Connection refused"),
        ];

        foreach (var (server, path, status, cause) in cases)
        {
            var response = await server.Http.GetAsync(path);
            Assert.Contains(cause, (string)JsonNode.Parse(await response.Content.ReadAsStringAsync())!["message"]!);
            Assert.Equal(status, (int)response.StatusCode);
        }

        Assert.Equal("""{"status":"ok"}""", await orphan.Http.GetStringAsync("/health"));
    }

    [Theory]
    [InlineData("http://127.0.0.1:8971", true)]
    [InlineData("http://other.test", false)]
    public async Task Only_pages_of_the_same_host_may_read_it(string origin, bool allowed)
    {
        using var proxy = await ProxyProcess.StartAsync(upstream.Url);
        proxy.Http.DefaultRequestHeaders.Add("Origin", origin);

        var response = await proxy.Http.GetAsync($"/vod/fmp4/master.m3u8{Signed}");

        Assert.Equal(allowed, response.Headers.Contains("Access-Control-Allow-Origin"));
    }
}
