using System.Text.Json.Nodes;

namespace Egret.Edge.Tests;

[Slow]
public sealed class OutpostTests
{
    private readonly int hubPort = Loopback.FreePort(), picturesPort = Loopback.FreePort(), logPort = Loopback.FreePort();

    [Fact]
    public async Task People_in_real_footage_are_found_by_an_egret_detector_and_tracked()
    {
        var doodsPort = Loopback.FreePort();
        using var detector = await EgretServer.StartAsync(
            $"server: {{host: 127.0.0.1, port: {doodsPort}, auth_key: sesame}}\ndoods: {{log: none}}");
        using var log = ZmqReceiver.Subscriber(logPort);
        using var node = Start($"src: {Prerequisite.DemoFootage}\nframerate: 5", $$"""
            detector: http://127.0.0.1:{{doodsPort}}
            detector_key: sesame
            skip_factor: 2
            consider: [person]
            sentinel_tasks: {person: Faces, car: Plates}
            """);

        await Eventually.TrueAsync(
            () => Steps(log).Where(step => (string?)step["clas"] == "person").CountBy(step => (int)step["obj"]!)
                .Any(each => each.Value >= 3));

        var box = Steps(log).First(step => (string?)step["clas"] == "person")["rect"]!.AsArray().Select(edge => (int)edge!)
            .ToList();
        Assert.InRange(box[3] - box[1], 35, 200);
        Assert.InRange(box[2] - box[0], 10, box[3] - box[1]);
        Assert.All(Steps(log), step => Assert.Contains((string?)step["clas"], new[] { null, "person", "motion" }));
    }

    [Fact]
    public async Task A_visit_is_an_event_of_motion_when_the_detector_is_down()
    {
        // After two quiet seconds a block crosses the picture, and then all is quiet again for long enough to end the event.
        var clip = await Stage.MakeAsync("crossing.mp4", [
            "-f", "lavfi", "-i", "color=gray:320x240:10:12", "-f", "lavfi", "-i", "testsrc2=30x60:10:12",
            "-filter_complex", "overlay=x='(t-2)*100-30':y=100"]);
        using var log = ZmqReceiver.Subscriber(logPort);
        using var node = Start($"src: {clip}", $"detector: http://127.0.0.1:{Loopback.FreePort()}");

        List<JsonNode> steps = [];
        await Eventually.TrueAsync(() =>
            (steps = [.. Steps(log).SkipWhile(step => (string?)step["type"] != "start")])
                .Exists(step => (string?)step["type"] == "end"));

        var evt = steps.TakeWhile(step => (string?)step["id"] == (string?)steps[0]["id"]).ToList();
        Assert.Matches("^[0-9a-f]{32}$", (string?)evt[0]["id"]);
        Assert.Equal("[320,240]", evt[0]["camsize"]!.ToJsonString());
        Assert.Equal(
            ("trk", "motion", "gate"), ((string?)evt[1]["type"], (string?)evt[1]["clas"], (string?)evt[1]["view"]));
        Assert.Equal("""[["default",2]]""", evt[^1]["tasks"]!.ToJsonString());
        await node.LogsAsync("outpost.detector: The detector cannot be reached");
    }

    [Fact]
    public async Task It_greets_in_both_spellings_and_publishes_pictures_with_their_times()
    {
        var watcherPort = Loopback.FreePort();
        using var watcher = ZmqReceiver.Hub(watcherPort, null, "Error");
        using var pictures = ZmqReceiver.Subscriber(picturesPort);
        using var node = Start("resolution: (96, 64)\nframerate: 10", $"camwatcher: tcp://127.0.0.1:{watcherPort}");

        await node.LogsAsync("follows this outpost");
        var picture = await pictures.FirstAsync(_ => true);
        var older = await watcher.FirstAsync(message => message.TextOf(0).StartsWith("CameraUp|", StringComparison.Ordinal));

        Assert.Equal(
            $$"""{"cmd":"CamUp","node":"Barn","view":"gate",""" +
            $$"""
            "logger":"tcp://127.0.0.1:{{logPort}}","images":"tcp://127.0.0.1:{{picturesPort}}"}
            """,
            watcher.Messages[0].TextOf(0));
        Assert.Equal(
            $$"""CameraUp|{"node":"Barn","host":"127.0.0.1","log":{{logPort}},"video":{{picturesPort}}}""", older.TextOf(0));
        Assert.Matches(@"^Barn gate\|jpg\|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}$", picture.Text);
        Assert.Equal([0xFF, 0xD8], picture.Frames[1][..2]);
    }

    private static IEnumerable<JsonNode> Steps(ZmqReceiver log) => log.Messages
        .Where(message => message.TextOf(0) == "Barn.INFO" && message.TextOf(1).StartsWith("ote{", StringComparison.Ordinal))
        .Select(message => JsonNode.Parse(message.TextOf(1)[3..])!);

    private RunningNode Start(string camera, string outpost)
    {
        var ports = $"publish_cam: tcp://127.0.0.1:{picturesPort}\npublish_log: tcp://127.0.0.1:{logPort}";
        var detectors = Files.Under("detectors.outpost", $"{ports}\n{outpost}");
        return new(
            $"node: {{name: Barn, patience: 60}}\n{RunningNode.Hubs(hubPort)}" +
            Files.Under("cameras.P1", $"viewname: gate\n{camera}\n{detectors}"));
    }
}
