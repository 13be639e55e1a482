using System.Text.Json.Nodes;
using Egret.Detector.Tests;
using SkiaSharp;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

[Slow]
public sealed class MqttTests(DoodsServer files)
{
    [Fact]
    public async Task Streams_are_published_in_each_form_and_requests_are_answered()
    {
        await files.ReadyAsync();
        using var broker = await Mosquitto.StartAsync(("doods", "hunter2"));
        var heard = await broker.ListenAsync();
        var common = $"data: '{files.Folder.PathOf("clip.mp4")}', throttle: 5, image: jpeg";
        using var egret = await EgretServer.StartAsync($$$"""
            server: {enabled: false}
            doods.fetch.networks: 127.0.0.1
            mqtt:
              broker: {host: 127.0.0.1, port: {{{broker.Port}}}, user: doods, password: hunter2}
              api: {request_topic: ask, response_topic: answer}
              requests:
                - {id: whole, {{{common}}}, detect: {person: 40}, binary_images: true}
                - {id: inline, {{{common}}}, detect: {person: 40}, separate_detections: true}
                - id: yard/cut
                  data: {{{files.Folder.PathOf("frame.jpg")}}}
                  throttle: 5
                  image: png
                  regions: [{id: 'path#1', top: 0, left: 0, bottom: 1, right: 1, detect: {"*": 40}}]
                  separate_detections: true
                  crop: true
                  binary_images: true
                - {id: broken, data: 'rtsp://me:hunter2@127.0.0.1:{{{Loopback.FreePort()}}}/x'}
            """);
        async Task<JsonNode> JsonAsync(string topic) => JsonNode.Parse((await heard.FirstAsync(topic)).Text)!;
        async Task<int> WidthAsync(string topic) => SKBitmap.DecodeBounds((await heard.FirstAsync(topic)).Payload).Width;

        Assert.True(
            await JsonAsync("doods/detect/whole") is var whole && $"{whole}".Contains("person") && whole["image"] is null);
        Assert.Equal(768, await WidthAsync("doods/image/whole"));
        Assert.NotNull((await JsonAsync("doods/detect/inline/person"))["image"]);
        var cut = BoxOf(await JsonAsync("doods/detect/yard/cut/path%231/person"));
        Assert.Equal(cut.Width * 768, await WidthAsync("doods/image/yard/cut/path%231/person"), 2.0);
        Assert.Contains("refused", (string?)(await JsonAsync("doods/detect/broken"))["error"]);

        await broker.PublishAsync("ask", Request(files.UrlOf("frame.jpg"), "\"id\": \"q\"").ToJsonString());
        Assert.True(await JsonAsync("answer") is var answer && SeesWalker(answer) && (string?)answer["id"] == "q");
        Assert.Equal(404, (int)(await egret.Http.GetAsync("/detectors")).StatusCode);
        Assert.DoesNotContain("hunter2", egret.Process.Log + (await heard.FirstAsync("doods/detect/broken")).Text);
    }

    [Fact]
    public async Task In_a_cluster_one_detector_serves_the_streams_and_another_takes_over()
    {
        using var broker = await Mosquitto.StartAsync();
        var heard = await broker.ListenAsync("doods/#");
        using var cluster = await EgretCluster.CreateAsync($$"""
            server: {enabled: false}
            mqtt:
              broker: {host: 127.0.0.1, port: {{broker.Port}}}
              requests: [{id: yard, data: '{{await Footage.PathAsync()}}', detect: {person: 40}, throttle: 1}]
            """);
        string[] names = ["detector-1", "detector-2"];
        bool Serves(string name) => cluster[name].Log.Contains("DOODS request 'yard'");
        await cluster.StartAsync(names[0]);
        await heard.FirstAsync("doods/detect/yard", message => SeesWalker(JsonNode.Parse(message.Text)));

        await cluster.StartAsync(names[1]);
        await Eventually.TrueAsync(() => cluster[names[1]].Log.Contains("Detecting with"));
        var before = heard.On("doods/detect/yard").Count;
        await Eventually.TrueAsync(() => heard.On("doods/detect/yard").Count > before + 1);
        Assert.False(Serves(names[1]), cluster.Log);

        await cluster.StopAsync(names[0]);
        await Eventually.TrueAsync(() => Serves(names[1]));
    }
}
