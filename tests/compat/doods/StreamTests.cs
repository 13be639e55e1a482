using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.WebUtilities;
using SkiaSharp;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

public sealed class StreamTests(DoodsServer server)
{
    [Fact]
    public async Task A_websocket_answers_every_request_by_its_id_and_outlives_bad_ones()
    {
        var good = await Task.WhenAll(Enumerable.Range(0, 12).Select(id => RequestAsync($"\"id\": \"{id}\"")));

        var answers = await server.TalkAsync(
            "/detect", 14, ["not json", """{"id": "bad", "data": "AAAA"}""", .. good.Select(each => each.ToJsonString())]);

        Assert.Equal("could not parse request body", (string?)answers.Single(each => each["id"] is null)["error"]);
        Assert.Contains("not a JPEG", (string?)answers.Single(each => (string?)each["id"] == "bad")["error"]);
        Assert.Equal(Enumerable.Range(0, 12), answers.Where(SeesWalker).Select(each => int.Parse($"{each["id"]}", null)).Order());
    }

    [Fact, Slow]
    public async Task A_websocket_watches_an_rtsp_camera_no_faster_than_its_throttle_and_leaves_no_ffmpeg()
    {
        var egret = await server.ReadyAsync();
        using var camera = await RtspServer.StartAsync();
        await camera.PublishFileAsync("yard", server.Folder.PathOf("clip.mp4"));
        var request = Request(camera.UrlOf("yard"), """ "id": "yard", "image": "jpeg", "throttle": 1 """);
        var watch = Stopwatch.StartNew();

        var answers = await server.TalkAsync("/stream", 4, request.ToJsonString());

        Assert.True(watch.Elapsed >= TimeSpan.FromSeconds(3));
        Assert.All(
            answers, each => Assert.True(each["image"] is not null && $"{each["detections"]}".Contains("person"), $"{each}"));
        await Eventually.TrueAsync(() => ProcessTree.Children(egret.Process.Id).Count() == 1);
    }

    [Theory, Slow]
    [InlineData("mjpeg")]
    [InlineData("clip.mp4")]
    [InlineData("frame.jpg")]
    public async Task A_browser_gets_mjpeg_of_a_stream_a_file_or_a_snapshot(string source)
    {
        await server.ReadyAsync();
        var query = Uri.EscapeDataString(Request(server.UrlOf(source)).ToJsonString());

        using var response =
            await server.Http.GetAsync($"/stream?detect_request={query}", HttpCompletionOption.ResponseHeadersRead);

        Assert.Equal("multipart/x-mixed-replace; boundary=frame", $"{response.Content.Headers.ContentType}");
        var parts = new MultipartReader("frame", await response.Content.ReadAsStreamAsync());
        for (var count = 0; count < 3; count++)
        {
            using var jpeg = new MemoryStream();
            await (await parts.ReadNextSectionAsync())!.Body.CopyToAsync(jpeg);
            Assert.Equal(768, SKBitmap.DecodeBounds(jpeg.ToArray()).Width);
        }
    }

    [Fact]
    public async Task A_stream_that_cannot_be_opened_says_why() => Assert.Contains(
        "answered 404",
        (string?)(await server.TalkAsync("/stream", 1, Request(server.UrlOf("absent")).ToJsonString()))[0]["error"]);

    [Fact]
    public async Task Grpcurl_finds_the_service_by_reflection_on_the_same_port()
    {
        await server.ReadyAsync();
        var request = (await RequestAsync("\"id\": \"g\"")).ToJsonString();
        async Task<string> CallAsync(string method, string input)
        {
            using var grpcurl = new ChildProcess("sh", [
                "-c", "\"$0\" -plaintext -d @ \"$1\" \"egret.v1.DoodsService/$2\" < \"$3\"",
                Prerequisite.Program("grpcurl"), $"127.0.0.1:{server.Port}", method, server.Folder.Write("grpc.json", input)]);
            await grpcurl.WaitForExitAsync();
            return grpcurl.Log;
        }

        Assert.Contains("nanodet", await CallAsync("GetDetectors", "{}"));
        Assert.True(SeesWalker(JsonNode.Parse(await CallAsync("Detect", request))));
        Assert.Equal(4, (await CallAsync("DetectStream", request + request + request)).Split("\"id\": \"g\"").Length);
        Assert.Contains("InvalidArgument", await CallAsync("Detect", """{"data": "AAAA"}"""));
        Assert.Contains("PermissionDenied", await CallAsync("Watch", """{"url": "gopher://127.0.0.1"}"""));
    }
}
