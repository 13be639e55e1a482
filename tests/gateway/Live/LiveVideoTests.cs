using System.Globalization;
using Microsoft.AspNetCore.WebUtilities;
using SkiaSharp;

namespace Egret.Gateway.Tests.Live;

[Slow]
public sealed class LiveVideoTests(LiveVideoTests.Cameras cameras) : IClassFixture<LiveVideoTests.Cameras>
{
    private const string Quiet = """
        auth: {enabled: false}
        restream: {enabled: false}
        detect: {enabled: false}
        motion: {enabled: false}

        """;

    [Theory]
    [InlineData("hevc", "h265=1", "hevc 320", "main", false)]
    [InlineData("hevc", "audio=1", "h264 320 aac", "main", true)]
    [InlineData("pair", "h265=1&audio=1", "hevc 320 aac", "main", false)]
    [InlineData("pair", "", "h264 160", "sub", false)]
    [InlineData("jpeg", "h265=1", "h264 320", "main", true)]
    public async Task A_viewer_gets_video_that_it_can_decode_from_the_first_byte(
        string camera, string query, string streams, string source, bool transcoded)
    {
        using var viewer = await LiveViewer.ConnectAsync(cameras.Egret, camera, query);

        var format = await viewer.NextAsync("format");
        var probed = await viewer.ProbeAsync(fragments: 12);

        Assert.Equal((source, transcoded), ((string?)format["stream"], (bool)format["transcoded"]!));
        Assert.Equal(streams, string.Join(' ', probed.Select(stream => $"{stream!["codec_name"]} {stream["width"]}".Trim())));
        Assert.True(int.Parse((string)probed[0]!["nb_read_frames"]!, CultureInfo.InvariantCulture) >= 12);
    }

    [Fact]
    public async Task Viewers_share_one_transcode_which_ends_with_the_last_of_them()
    {
        await Eventually.TrueAsync(() => Encoders() == 0);
        using (var idle = await LiveViewer.ConnectAsync(cameras.Egret, "hevc"))
        using (var late = await LiveViewer.ConnectAsync(cameras.Egret, "hevc"))
        {
            await idle.NextAsync("format");
            await late.NextAsync("format");
            await late.ProbeAsync(fragments: 5);
            Assert.Equal(1, Encoders());
        }

        await Eventually.TrueAsync(() => Encoders() == 0);
    }

    [Fact]
    public async Task A_camera_that_is_faster_than_the_cap_is_sent_at_the_cap()
    {
        using var egret = await StartDoorAsync(cameras.H264, "ui: {live_fps: 4}\n");
        using var viewer = await LiveViewer.ConnectAsync(egret, "door");

        await viewer.NextAsync("format");
        var video = (await viewer.ProbeAsync(fragments: 10))[0]!;

        double Number(string key) => double.Parse((string)video[key]!, CultureInfo.InvariantCulture);
        Assert.InRange(Number("nb_read_frames") / Number("duration"), 3.5, 4.7);
    }

    [Fact]
    public async Task Mjpeg_is_a_series_of_pictures_at_the_height_asked_for()
    {
        await Eventually.TrueAsync(async () => (await cameras.Egret.Http.GetAsync("/api/hevc/latest.jpg")).IsSuccessStatusCode);
        await using var body = await cameras.Egret.Http.GetStreamAsync("/api/hevc?fps=5&height=120&timestamp=1");
        var parts = new MultipartReader("frame", body);
        HashSet<string> seen = [];

        await Eventually.TrueAsync(async () =>
        {
            using var jpeg = new MemoryStream();
            await (await parts.ReadNextSectionAsync())!.Body.CopyToAsync(jpeg);
            Assert.Equal(new(160, 120), SKBitmap.DecodeBounds(jpeg.ToArray()).Size);
            seen.Add(Convert.ToHexString(jpeg.ToArray()));
            return seen.Count == 3;
        });
    }

    [Fact]
    public async Task A_viewer_is_told_of_an_outage_sees_the_camera_return_and_does_not_delay_a_stop()
    {
        using var server = await RtspServer.StartAsync();
        var publisher = await server.PublishFileAsync("door", cameras.H264);
        using var egret = await StartDoorAsync(server.UrlOf("door"));
        using var viewer = await LiveViewer.ConnectAsync(egret, "door");
        await viewer.NextAsync("format");

        publisher.Dispose();
        var offline = await viewer.NextAsync("offline");
        await server.PublishFileAsync("door", cameras.H264);

        Assert.NotEmpty((string)offline["reason"]!);
        await viewer.NextAsync("format");
        await viewer.ProbeAsync(fragments: 3);
        egret.Process.Send(Signal.Term);
        Assert.Equal(0, await egret.Process.WaitForExitAsync());
        Assert.DoesNotContain("Exception", egret.Process.Log);
    }

    [Fact]
    public async Task A_viewer_that_stops_reading_holds_up_nothing_and_later_skips_ahead()
    {
        using var folder = new TempFolder();
        // Noise does not compress, so it soon fills the stuck viewer's socket.
        await ChildProcess.RunAsync(
            "ffmpeg", "-v", "error", "-f", "lavfi", "-i", "color=gray:s=640x480:r=10:d=1,noise=alls=100:allf=t",
            "-preset", "ultrafast", "-qp", "10", folder.PathOf("noise.mp4"));
        using var egret = await StartDoorAsync(folder.PathOf("noise.mp4"));
        using var stuck = await LiveViewer.ConnectAsync(egret, "door");
        using var quick = await LiveViewer.ConnectAsync(egret, "door");
        var first = (double)(await stuck.NextAsync("format"))["origin"]!;
        var watching = quick.CountFragmentsAsync(150);

        await Eventually.TrueAsync(async () => (await egret.GetJsonAsync("/api/door/recordings")).AsArray()
            .Sum(piece => (double)piece!["duration"]!) >= 16);
        await watching;

        Assert.Empty((await egret.GetJsonAsync($"/api/door/recordings/gaps?after={first + 1}&before={first + 15}")).AsArray());
        Assert.True((double)(await stuck.NextAsync("format"))["origin"]! > first + 10);
        await stuck.ProbeAsync(fragments: 2);
    }

    private static Task<EgretServer> StartDoorAsync(string input, string more = "") =>
        EgretServer.StartAsync(Quiet + more + "cameras: {door: {ffmpeg: {inputs: [{path: '" + input + "'}]}}}");

    private int Encoders() => ProcessTree.Children(cameras.Egret.Process.Id).Count(pid =>
    {
        try
        {
            return File.ReadAllText($"/proc/{pid}/cmdline").Contains("libx264", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    });

    public sealed class Cameras : IAsyncLifetime
    {
        private readonly TempFolder folder = new();

        public EgretServer Egret { get; private set; } = null!;

        public string H264 { get; private set; } = "";

        public async ValueTask InitializeAsync()
        {
            H264 = await PatternVideo.MakeAsync(folder, "h264", "160x120");
            var h265 = await PatternVideo.MakeAsync(folder, "h265", sound: true);
            Egret = await EgretServer.StartAsync(Quiet + $$"""
                cameras:
                  hevc:
                    ffmpeg: {inputs: [{path: {{h265}} }]}
                  pair:
                    ffmpeg: {inputs: [{path: {{h265}}, roles: [record]}, {path: {{H264}}, roles: [detect]}]}
                  jpeg:
                    ffmpeg: {inputs: [{path: {{await PatternVideo.MakeAsync(folder, "mjpeg")}} }]}
                """);
            await Eventually.TrueAsync(async () => (await Egret.GetJsonAsync("/api/stats"))["cameras"]!.AsObject()
                .All(camera => (bool)camera.Value!["online"]! && camera.Value["error"] is null));
        }

        public ValueTask DisposeAsync()
        {
            Egret?.Dispose();
            folder.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
