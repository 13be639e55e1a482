using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Testing.Archive;
using Microsoft.AspNetCore.WebUtilities;
using SkiaSharp;

namespace Egret.Watsor.Tests;

[Slow]
public sealed class RouteTests(WatsorServer server) : IClassFixture<WatsorServer>
{
    [Theory]
    [InlineData("/")]
    [InlineData("/health")]
    [InlineData("/metrics")]
    [InlineData("/snapshot/porch/person")]
    [InlineData("/video/mjpeg/porch")]
    [InlineData("/video/mpegts/porch")]
    [InlineData("/nonesuch")]
    public async Task Every_route_asks_for_the_login(string route)
    {
        using var stranger = new HttpClient { BaseAddress = server.Http.BaseAddress };

        using var answer = await stranger.GetAsync(route);

        Assert.Equal((HttpStatusCode.Unauthorized, "Basic"), (answer.StatusCode, answer.Headers.WwwAuthenticate.Single().Scheme));
    }

    [Theory]
    [InlineData("john:wrong", 401)]
    [InlineData($"jane:{WatsorServer.Password}", 401)]
    [InlineData("john", 401)]
    [InlineData($"john:{WatsorServer.Password}", 200)]
    public async Task Only_the_right_user_and_password_pass(string login, int status)
    {
        using var request =
            new HttpRequestMessage(HttpMethod.Get, "/health") { Headers = { Authorization = WatsorServer.Login(login) } };

        using var answer = await server.Http.SendAsync(request);

        Assert.Equal((status, status == 200), ((int)answer.StatusCode, await answer.Content.ReadAsStringAsync() == "UP"));
    }

    [Theory]
    [InlineData("/snapshot/porch/cat", 400)]
    [InlineData("/snapshot/attic/person", 404)]
    [InlineData("/video/mjpeg/attic", 404)]
    [InlineData("/video/mpegts/..%2Fporch", 404)]
    public async Task What_is_not_configured_is_refused(string route, int status) =>
        Assert.Equal(status, (int)(await server.Http.GetAsync(route)).StatusCode);

    [Fact]
    public async Task The_home_page_links_to_each_stream_and_snapshot()
    {
        var page = await server.Http.GetStringAsync("/");

        Assert.All(
            ["video/mjpeg/porch", "video/mpegts/porch", "snapshot/porch/person", "snapshot/dead/bear", "metrics", "health"],
            link => Assert.Contains($"href=\"{link}\"", page));
    }

    [Fact]
    public async Task Motion_jpeg_shows_the_box_and_lights_the_zone_only_during_a_visit()
    {
        using var lit = await FrameAsync("porch", frame => HasBox(frame) && IsYellow(frame.GetPixel(450, 399)));
        using var empty = await FrameAsync("porch", frame => !HasBox(frame));

        Assert.Equal((768, 576), (lit.Width, lit.Height));
        Assert.False(IsYellow(empty.GetPixel(450, 399)));
        using var scene = SKBitmap.Decode(await Stage.EmptyAsync());
        int Paler(int x, int y) => empty.GetPixel(x, y).Blue - scene.GetPixel(x, y).Blue;
        Assert.True(Paler(300, 420) > Paler(300, 380) + 20, "What is outside the zone is not paler.");
    }

    [Fact]
    public async Task A_camera_that_is_offline_shows_a_notice_and_not_an_old_picture()
    {
        using var frame = await FrameAsync("dead", _ => true);

        Assert.Equal((320, 240, SKColors.Black), (frame.Width, frame.Height, frame.GetPixel(160, 120)));
    }

    [Fact]
    public async Task A_snapshot_shows_its_label_and_is_black_until_there_is_one()
    {
        using var person = await Eventually.FindAsync(async () =>
            SKBitmap.Decode(await server.Http.GetByteArrayAsync("/snapshot/porch/person")) is var picture && HasBox(picture)
                ? picture
                : null);
        using var bear = SKBitmap.Decode(await server.Http.GetByteArrayAsync("/snapshot/porch/bear"));

        Assert.Equal((768, 768), (person.Width, bear.Width));
        Assert.Equal([SKColors.Black], bear.Pixels.Distinct());
    }

    [Fact]
    public async Task Viewers_of_mpegts_share_an_encoder_that_runs_only_while_they_watch()
    {
        var url = $"http://john:{Uri.EscapeDataString(WatsorServer.Password)}@127.0.0.1:{server.Port}/video/mpegts/porch";
        var file = server.Folder.PathOf("joined.mp4");
        Assert.Equal(0, Encoders());
        using (var first = await server.Http.GetAsync("/video/mpegts/porch", HttpCompletionOption.ResponseHeadersRead))
        {
            var draining = first.Content.CopyToAsync(Stream.Null);
            var joining = ChildProcess.RunAsync(
                "ffmpeg", "-v", "error", "-analyzeduration", "2500000", "-i", url, "-frames:v", "20", "-c", "copy", file);
            await Eventually.TrueAsync(async () => (double)(await CameraMetricsAsync("porch"))["fps"]!["encoder"]! > 0);
            await joining;
            Assert.Equal(
                ("video/mp2t", 1, false), (first.Content.Headers.ContentType!.MediaType, Encoders(), draining.IsCompleted));
        }

        var played = await Player.PlayAsync(file);
        Assert.Equal((768, 1.9), (played.Frames[0].Width, Math.Round(played.Frames[19].Seconds - played.Frames[0].Seconds, 1)));
        await Eventually.TrueAsync(() => Encoders() == 0);
        await Eventually.TrueAsync(async () => (double)(await CameraMetricsAsync("porch"))["fps"]!["visual_effects"]! == 0);
    }

    [Fact]
    public async Task An_encoder_that_fails_says_why_and_the_decoders_filter_applies()
    {
        using var answer = await server.Http.GetAsync("/video/mpegts/turned");

        Assert.Equal(HttpStatusCode.ServiceUnavailable, answer.StatusCode);
        Assert.Contains("nonesuch", await answer.Content.ReadAsStringAsync());
        Assert.Contains("H264 at 240x320", server.Egret.Process.Log);
    }

    [Fact]
    public async Task Metrics_have_watsors_shape()
    {
        var porch = await Eventually.FindAsync(async () =>
            await CameraMetricsAsync("porch") is var camera && (double)camera["fps"]!["sieve"]! > 0 ? camera : null);
        var detector = await Eventually.FindAsync(async () =>
            (await server.Http.GetFromJsonAsync<JsonNode>("/metrics"))!["detectors"]!.AsArray().FirstOrDefault(
                each => (double)each!["fps_max"]! > 0));

        Assert.Equal(["name", "fps", "buffer_in", "buffer_out"], porch.AsObject().Select(key => key.Key));
        Assert.Equal(
            ["decoder", "sieve", "visual_effects", "snapshot", "encoder"], porch["fps"]!.AsObject().Select(key => key.Key));
        Assert.True((double)porch["fps"]!["decoder"]! > 0);
        Assert.Equal(0, (double)(await CameraMetricsAsync("dead"))["fps"]!["decoder"]!);
        Assert.Equal(["name", "fps", "fps_max", "inference_time"], detector.AsObject().Select(key => key.Key));
    }

    private static bool IsYellow(SKColor colour) => colour is { Red: > 200, Green: > 200, Blue: < 130 };

    // Its caption is a patch of amber, which the car park has none of.
    private static bool HasBox(SKBitmap picture) =>
        picture.Pixels.Count(colour => colour is { Red: > 225, Green: > 160 and < 205, Blue: < 70 }) > 300;

    private int Encoders() => ProcessTree.Children(server.Egret.Process.Id).Count(child =>
    {
        try
        {
            return File.ReadAllText($"/proc/{child}/cmdline").Contains("mpegts\0-vcodec\0libx264", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    });

    private async Task<JsonNode> CameraMetricsAsync(string name) =>
        (await server.Http.GetFromJsonAsync<JsonNode>("/metrics"))!["cameras"]!.AsArray().Single(
            camera => (string?)camera!["name"] == name)!;

    private async Task<SKBitmap> FrameAsync(string camera, Func<SKBitmap, bool> isWanted)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        using var answer = await server.Http.GetAsync(
            $"/video/mjpeg/{camera}", HttpCompletionOption.ResponseHeadersRead, limit.Token);
        var parts = new MultipartReader(
            answer.Content.Headers.ContentType!.Parameters.Single().Value!, await answer.Content.ReadAsStreamAsync());
        while (true)
        {
            using var jpeg = new MemoryStream();
            await (await parts.ReadNextSectionAsync(limit.Token))!.Body.CopyToAsync(jpeg, limit.Token);
            var frame = SKBitmap.Decode(jpeg.ToArray());
            // Until the porch is online, its frames are the notice.
            if ((camera == "dead" || frame.GetPixel(400, 500) != SKColors.Black) && isWanted(frame))
                return frame;
            frame.Dispose();
        }
    }
}
