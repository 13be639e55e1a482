using Egret.ImageZmq;
using static Egret.Edge.Tests.RunningNode;

namespace Egret.Edge.Tests;

/// <summary>The program against libzmq.</summary>
[Slow]
public sealed class SendingTests
{
    private const string Lighted = "Barn loft|light|lighted|Hay", Dark = "Barn loft|light|dark|Hay";

    [Fact]
    public async Task Events_come_with_their_count_of_jpegs_between_heartbeats()
    {
        var port = Loopback.FreePort();
        using var hub = ZmqReceiver.Hub(port);
        using var node = new RunningNode($"node: {{name: Barn, heartbeat: 0.2}}\n{Hubs(port)}{LightCamera}");

        await Eventually.TrueAsync(() => hub.Messages.Count(message => message.Text == Dark) >= 2);
        await hub.FirstAsync(message => message.Text == "Barn|Heartbeat");

        var messages = hub.Messages.Where(message => message.Text != "Barn|Heartbeat").DistinctBy(IdOf).ToList();
        Assert.Matches(@"^Barn\|Restart\|[^|]+\|\w+\|[\d.]+\|\d+\|[\d.]+$", messages[0].Text);
        const string jpg = "Barn loft|jpg";
        Assert.Equal([Dark, jpg, jpg, jpg, Lighted, jpg, jpg, jpg, Dark], messages[1..10].Select(message => message.Text));
        var (picture, decoded) = (node.Folder.PathOf("picture.jpg"), node.Folder.PathOf("picture.bgr"));
        await File.WriteAllBytesAsync(picture, messages[8].Frames[1]);
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"), "-v", "error", "-i", picture, "-pix_fmt", "bgr24", "-f", "rawvideo", decoded);
        AssertBrightScene(await File.ReadAllBytesAsync(decoded));
    }

    [Fact]
    public async Task Raw_arrays_reach_a_hub_and_a_subscriber_under_curve()
    {
        var (hubPort, ownPort, hubKeys, ownKeys) = (Loopback.FreePort(), Loopback.FreePort(), Curve.NewKeys(), Curve.NewKeys());
        using var hub = ZmqReceiver.Hub(hubPort, hubKeys.Secret);
        using var subscriber = ZmqReceiver.Subscriber(ownPort, ownKeys.Public);
        using var keyless = ZmqReceiver.Subscriber(ownPort);
        using var node = new RunningNode($$"""
            node: {name: Barn, send_type: image, publish: 'tcp://127.0.0.1:{{ownPort}}'}
            curve: {hub_key: '{{hubKeys.Public}}', secret_key: '{{ownKeys.Secret}}'}
            {{Hubs(hubPort)}}{{LightCamera}}
            """);

        foreach (var receiver in new[] { hub, subscriber })
        {
            var lighted = await receiver.FirstAsync(message => message.Text == Lighted);
            var picture = await receiver.FirstAsync(
                message => message.Text == "Barn loft|image" && TimeOf(message) == TimeOf(lighted));
            Assert.Equal(("[3,3]", 9), (lighted.Header["shape"]!.ToJsonString(), lighted.Frames[1].Length));
            Assert.Equal(("uint8", "[64,96,3]"), ((string)picture.Header["dtype"]!, picture.Header["shape"]!.ToJsonString()));
            AssertBrightScene(picture.Frames[1]);
        }

        Assert.Empty(keyless.Messages);
    }

    [Fact]
    public async Task The_next_hub_takes_over_from_one_that_is_absent_or_cannot_store()
    {
        int[] ports = [Loopback.FreePort(), Loopback.FreePort(), Loopback.FreePort()];
        using var full = ZmqReceiver.Hub(ports[1], null, [.. Enumerable.Repeat("Busy: the disk is full", 100)]);
        using var third = ZmqReceiver.Hub(ports[2], null, "Error: never");
        using var node = new RunningNode($"node: {{name: Barn}}\n{Hubs(ports)}{LightCamera}");

        await third.FirstAsync(message => message.Text == Lighted);

        Assert.Equal(["Barn|Restart", Dark[..12]], third.Messages.DistinctBy(IdOf).Take(2).Select(message => message.Text[..12]));
        await node.LogsAsync($"hub_address.H1: tcp://127.0.0.1:{ports[0]} cannot be reached");
        await node.LogsAsync("The hub said 'Error: never'");
    }

    [Fact]
    public async Task Events_outlast_an_outage_and_a_kill_and_keep_their_times()
    {
        var (port, nodeStarted) = (Loopback.FreePort(), Math.Floor(EgretCluster.Now));
        using var node = new RunningNode($"node: {{name: Barn, patience: 2}}\n{Hubs(port)}{LightCamera}");
        await Eventually.TrueAsync(() => node.Spooled.Length >= 10);
        node.KillAndStartAgain();
        var hubStarted = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;

        List<ZmqMessage> received = [];
        using (var hub = ZmqReceiver.Hub(port))
        {
            await Eventually.TrueAsync(
                () => hub.Messages.DistinctBy(IdOf).Count(message => message.Text.Contains("|Restart|")) == 2);
            received.AddRange(hub.Messages.DistinctBy(IdOf));
        }

        var firstRun = received.TakeWhile(message => IdOf(message)[..16] == IdOf(received[0])[..16]).ToList();
        Assert.Equal(
            Enumerable.Range(1, firstRun.Count).Select(number => $"{number}"), firstRun.Select(message => IdOf(message)[17..]));
        Assert.InRange(firstRun.Count, 9, int.MaxValue);
        Assert.All(firstRun, message => Assert.InRange(TimeOf(message), nodeStarted, hubStarted));

        // The hub has gone once more, and the same process finds its successor.
        using var next = ZmqReceiver.Hub(port);
        await next.FirstAsync(message => message.Text == Lighted);
        node.Process.Send(Signal.Term);
        Assert.Equal(0, await node.Process.WaitForExitAsync());
    }

    [Fact]
    public async Task A_camera_that_fails_is_named_and_opened_again_while_the_other_carries_on()
    {
        var port = Loopback.FreePort();
        using var hub = ZmqReceiver.Hub(port);
        using var node = new RunningNode($$"""
            node: {name: Barn, send_type: image}
            {{Hubs(port)}}{{LightCamera}}
              W1:
                src: late.mp4
                resize_width: 50
                vflip: True
                detectors:
                  motion: {send_test_images: True}
            """);
        await node.LogsAsync("cameras.W1: ffmpeg ended");
        await hub.FirstAsync(message => message.Text == Lighted);

        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"),
            "-v", "error", "-f", "lavfi", "-i", "color=black:96x64:5:1,drawbox=0:0:48:32:white:fill",
            node.Folder.PathOf("made.mp4"));
        File.Move(node.Folder.PathOf("made.mp4"), node.Folder.PathOf("late.mp4"));

        var picture = await hub.FirstAsync(message => message.Text == "Barn|image");
        Assert.Equal("[32,48,3]", picture.Header["shape"]!.ToJsonString());
        Assert.InRange(picture.Frames[1][0], 0, 5);
        Assert.InRange(picture.Frames[1][^1], 250, 255);
        await hub.FirstAsync(message => message.Text == "thresholded");
    }

    [Fact]
    public async Task The_main_program_checks_a_node_file_and_runs_it_too()
    {
        using var folder = new TempFolder();
        var port = Loopback.FreePort();
        var good = folder.Write("good.yaml", $"node: Barn\n{Hubs(port)}");
        using var hub = ZmqReceiver.Hub(port);
        using var edge = new ChildProcess(Repository.Egret, ["edge", "--config", good, "--data", folder.Root]);
        using var check = new ChildProcess(
            Repository.Egret,
            [
                "config",
                "check",
                folder.Write("bad.yaml", Files.Head + LightCamera.Replace("(75,75)", "(75,175)")),
            ]);

        Assert.Equal(1, await check.WaitForExitAsync());
        Assert.Contains("bad.yaml:11: cameras.P1.detectors.light.ROI: Expected", check.Output);
        Assert.Contains("is good", await ChildProcess.RunAsync(Repository.Egret, "config", "check", good));
        await hub.FirstAsync(message => message.Text.StartsWith("Barn|Restart", StringComparison.Ordinal));
    }

    private static string IdOf(ZmqMessage message) => (string)message.Header["id"]!;

    private static double TimeOf(ZmqMessage message) => (double)message.Header["time"]!;

    private static void AssertBrightScene(byte[] bgr)
    {
        void Near(int x, int y, params int[] colour) => Assert.All(
            colour.Index(), each => Assert.InRange(bgr[(((y * Width) + x) * 3) + each.Index] - each.Item, -25, 25));

        Assert.Equal(Width * Height * 3, bgr.Length);
        Near(Width - 1, Height - 1, 150, 114, 220);
        Near(Width / 2, Height / 4, 255, 0, 0);
    }
}
