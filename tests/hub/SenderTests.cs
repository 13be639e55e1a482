using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SkiaSharp;
using static Egret.Hub.Tests.Peer;

namespace Egret.Hub.Tests;

[Slow]
public sealed class SenderTests(HubServer hub) : IClassFixture<HubServer>
{
    [Fact]
    public async Task Pictures_and_events_are_in_imagehubs_files_when_the_reply_comes()
    {
        var replies = await RequestAsync(hub.Port,
        [
            Jpeg("Drive Mailbox|jpg", hub.Frames[0]), Raw("Shed|image", 48, 64, 255, 0, 0), Raw("Meter|image", 48, 64, 200),
            Event("Drive Mailbox|motion|moving"), Event("Drive|Heartbeat"), Jpeg("Grayscale", hub.Frames[0]),
        ]);

        Assert.Equal(Enumerable.Repeat("OK", 6), replies);
        var file = Assert.Single(hub.FilesOf("Drive-Mailbox"));
        Assert.Matches(@"/images/(\d{4}-\d\d-\d\d)/Drive-Mailbox-\1T\d\d\.\d\d\.\d\d\.\d{6}\.jpg$", file);
        Assert.Equal(File.ReadAllBytes(hub.Frames[0]), File.ReadAllBytes(file));
        AssertColour(SKColors.Blue, File.ReadAllBytes(hub.FilesOf("Shed").Single()));
        AssertColour(new(200, 200, 200), File.ReadAllBytes(hub.FilesOf("Meter").Single()));
        Assert.Empty(hub.FilesOf("Grayscale"));
        Assert.Matches(
            @"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d{3} ~ Drive Mailbox\|motion\|moving$",
            Assert.Single(LogLines(), line => line.Contains("Drive")));
        AssertColour(SKColors.Blue, await hub.PictureAsync("/api/Shed/latest.jpg"));
    }

    [Fact]
    public async Task Late_pictures_are_recorded_and_analysed_at_their_own_times_and_the_quiet_node_stays_online()
    {
        await Eventually.TrueAsync(() => hub.Egret.Process.Log.Contains("Detecting with"));
        var start = Math.Floor(EgretCluster.Now) - 600;

        await RequestAsync(hub.Port, hub.Frames.Select((file, i) => Jpeg("Barn Door|jpg", file, $"a-{i}", start + (i / 5.0))));

        var files = await hub.ListAsync($"/api/Barn-Door/recordings?after={start - 60}", list => list.Count > 0);
        Assert.Equal(start, (double)files[0]!["start_time"]!, 3);
        // A busy machine skips frames, so the walk is sent again until someone has been seen in it.
        var (round, events) = (0, new JsonArray());
        await Eventually.TrueAsync(async () =>
        {
            var from = start + (3 * ++round);
            await RequestAsync(hub.Port, hub.Frames.Select((file, i) => Jpeg("Barn Door|jpg", file, time: from + (i / 5.0))));
            return (events = await hub.ListAsync("/api/events?cameras=Barn-Door&labels=person", _ => true)).Count > 0;
        });
        Assert.InRange((double)events[^1]!["start_time"]!, start, start + (3 * round) + 3);
        await Eventually.TrueAsync(async () =>
            (double?)(await hub.Egret.GetJsonAsync("/api/stats"))["cameras"]!["Barn-Door"]!["camera_fps"] > 0);
    }

    [Fact]
    public async Task Readings_reach_the_API_the_broker_and_the_metrics()
    {
        var heard = await hub.Broker.ListenAsync("frigate/nodes/#");
        var now = Math.Floor(EgretCluster.Now);

        await RequestAsync(hub.Port,
        [
            Event("Well|Temp|77 F", time: now - 10), Event("Well|Temp|-3.5 F", time: now - 7200),
            Event("Well Top|light|dark|lid"), Event("Well|Restart|rpi9|RPi|192.0.2.1|859|149.48"),
        ]);

        var events = await hub.ListAsync("/api/nodes/Well/events", list => list.Count == 4);
        Assert.Equal(["Restart", "light", "Temp", "Temp"], events.Select(each => $"{each!["type"]}"));
        var series = Assert.Single(await hub.ListAsync("/api/nodes/Well/readings", _ => true))!;
        Assert.Equal(
            [(now - 7200, -3.5), (now - 10, 77)],
            series["readings"]!.AsArray().Select(each => ((double)each!["time"]!, (double)each["value"]!)));
        await heard.IsAsync("frigate/nodes/Well/last/Temp", "77");
        await heard.IsAsync("frigate/nodes/Well/last/Top-light-lid", "dark");
        await heard.IsAsync("frigate/nodes/Well/status", "online");
        Assert.Contains("""egret_node_reading{node="Well",sensor="Temp",unit="F"} 77""", await MetricsAsync());

        await RequestAsync(hub.Port, [Event("Well|Temp|78 F")]);
        await heard.FirstAsync("frigate/nodes/events", each => each.Text.Contains("\"value\":78"));
        (await hub.Egret.Http.DeleteAsync("/api/nodes/Well")).EnsureSuccessStatusCode();
        Assert.Empty(await hub.ListAsync("/api/nodes/Well/events", _ => true));
        await heard.IsAsync("frigate/nodes/Well/status", "");
    }

    [Fact]
    public async Task A_subscription_ends_on_the_newest_picture_of_either_type()
    {
        using var publisher = Publish(
            hub.PublisherPort,
            [
                Jpeg("Gate|jpg", hub.Frames[3]), .. Enumerable.Repeat(Raw("lawn", 48, 64, 0, 255, 0), 300),
                Raw("lawn", 48, 64, 0, 0, 255),
            ]);

        await Eventually.TrueAsync(async () => ColourOf(await hub.PictureAsync("/api/lawn/latest.jpg")).Red > 200);
        await Eventually.TrueAsync(() => hub.FilesOf("Gate").Length == 1);
    }

    [Theory]
    [InlineData("today", "type", "clas", "ote")]
    [InlineData("older", "evt", "class", "")]
    public async Task An_outposts_event_gets_tracks_pictures_and_an_alert(string node, string type, string clas, string prefix)
    {
        // One port carries both here, so that the order is certain.
        var port = Loopback.FreePort();
        object[] Line(string step, string rest = "") =>
            [Text($"{node}.INFO"), Text($$"""{{prefix}}{"id": "42fc", "view": "Pi", "{{type}}": "{{step}}"{{rest}}}""" + "\n")];
        using var outpost = Publish(
            port,
            Jpeg($"{node} Pi|jpg|2024-05-01T10:00:00.5", hub.Frames[0]),
            [Text($"{node}.WARNING"), Text("The spyglass is slow\n")],
            Line("start", ", \"fps\": 30"),
            Line("trk", $", \"obj\": 1, \"{clas}\": \"person: 0.9\", \"rect\": [0, 0, 64, 240]"),
            Line("trk", $", \"obj\": 1, \"{clas}\": \"person: 0.8\", \"rect\": [288, 240, 352, 480]"),
            Line("end"));
        var address = Address(port);
        var greeting = prefix is ""
            ? $$"""CameraUp|{"node": "{{node}}", "host": "127.0.0.1", "log": {{port}}, "video": {{port}}}"""
            : $$"""{"cmd": "CamUp", "node": "{{node}}", "view": "Pi", "logger": "{{address}}", "images": "{{address}}"}""";

        Assert.Equal(["OK"], await RequestAsync(hub.Port, [[Text(greeting)]]));

        static bool HasOneEnded(JsonArray list) => list is [{ } one] && one["end_time"] != null;
        var evt = (await hub.ListAsync($"/api/events?cameras={node}-Pi", HasOneEnded))[0]!;
        Assert.Equal("person 0.9", $"{evt["label"]} {evt["data"]!["top_score"]}");
        Assert.Equal(
            ["[0.05,0.5]", "[0.5,1]"], evt["data"]!["path_data"]!.AsArray().Select(point => point![0]!.ToJsonString()));
        var review = await hub.ListAsync($"/api/review?cameras={node}-Pi", HasOneEnded);
        Assert.Equal("alert", $"{review[0]!["severity"]}");
        var log = await hub.ListAsync($"/api/nodes/{node}/events", list => list.Count > 0);
        Assert.Equal("The spyglass is slow", $"{log[0]!["text"]}");
        await hub.ListAsync($"/api/{node}-Pi/recordings", list => list.Count > 0);
        Assert.Empty(hub.FilesOf($"{node}-Pi"));
    }

    [Fact]
    public async Task Bad_messages_are_answered_and_counted_and_names_stay_names()
    {
        const string Invalid = "messages_total{outcome=\"invalid\"}";
        var before = await CountAsync(Invalid);

        var replies = await RequestAsync(hub.Port,
        [
            [Text("{broken"), Fill(1, 0)],
            [Text("""{"msg": "a|image", "dtype": "uint8", "shape": [480, 640, 3]}"""), Fill(10, 0)],
            [Text("""{"msg": "a|jpg"}"""), Fill(33 << 20, 255)],
            [Text("""{"msg": "a|jpg"}"""), Text("no picture")],
            [Text("hello")],
            [Text("1"), Text("2"), Text("3")],
            Jpeg("../../up|jpg", hub.Frames[0]),
            Event("two\nlines\0|motion|moving"),
        ]);

        Assert.Equal([.. Enumerable.Repeat("Error", 6), "OK", "OK"], replies.Select(reply => reply.Split(':')[0]));
        Assert.Contains("over 32 MiB", replies[2]);
        Assert.Equal(6, await CountAsync(Invalid) - before);
        Assert.Matches(@"/images/[-\d]+/up-[0-9a-f]{8}-", Assert.Single(hub.FilesOf("*up")));
        Assert.Single(LogLines(), line => line.EndsWith(" ~ two\\nlines\uFFFD|motion|moving", StringComparison.Ordinal));
        var nodes = (await hub.Egret.GetJsonAsync("/api/nodes"))["nodes"]!.AsArray();
        var camera = nodes.Single(node => $"{node!["name"]}" == "../../up")!["views"]![0]!["id"];
        Assert.Equal(new(640, 480), SKBitmap.DecodeBounds(await hub.PictureAsync($"/api/{camera}/latest.jpg")).Size);
    }

    [Fact]
    public async Task No_edit_of_a_connections_bytes_stops_the_hub_or_holds_up_another_sender()
    {
        static byte[] Frame(int flags, ReadOnlySpan<byte> body) => [(byte)flags, (byte)body.Length, .. body];
        byte[] greeting = [0xFF, .. new byte[8], 0x7F, 3, 1, .. "NULL"u8, .. new byte[48]];
        byte[] ready = [.. greeting, .. Frame(4, "\u0005READY\u000bSocket-Type\0\0\0\u0003REQ"u8)];
        byte[] pinging = [.. ready, .. Frame(4, "\u0004PING\0\0ab"u8)];
        byte[] halfRequest = [.. ready, .. Frame(1, []), .. Frame(1, """{"msg": "z|jpg"}"""u8), 0, 200, 0xFF];
        async Task<TcpClient> SendAsync(byte[] bytes)
        {
            var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, hub.Port);
            await client.GetStream().WriteAsync(bytes);
            return client;
        }

        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(hub.Port));
        var random = new Random(5555);
        List<TcpClient> clients = [await SendAsync(halfRequest)];
        for (var run = 0; run < 200; run++)
        {
            var mutant = pinging.ToArray();
            mutant[random.Next(greeting.Length, mutant.Length)] = random.GetItems<byte>([0, 1, 2, 4, 0x7F, 0x80, 0xFF], 1)[0];
            clients.Add(await SendAsync(mutant));
        }

        Assert.Equal(["OK"], await RequestAsync(hub.Port, [Event("Calm|Heartbeat")]));
        await Eventually.TrueAsync(async () => await CountAsync("broken_connections_total") > 0);
        var before = await CountAsync("disconnects_total");
        clients.ForEach(client => client.Dispose());
        await Eventually.TrueAsync(async () => await CountAsync("disconnects_total") > before);
        Assert.Equal(["OK"], await RequestAsync(hub.Port, [Event("Calm|Heartbeat")]));
    }

    private static SKColor ColourOf(byte[] jpeg)
    {
        using var bitmap = SKBitmap.Decode(jpeg);
        return bitmap.GetPixel(bitmap.Width / 2, bitmap.Height / 2);
    }

    private static void AssertColour(SKColor expected, byte[] jpeg)
    {
        var found = ColourOf(jpeg);
        int[] offs = [found.Red - expected.Red, found.Green - expected.Green, found.Blue - expected.Blue];
        Assert.All(offs, off => Assert.InRange(off, -8, 8));
    }

    private string[] LogLines() => File.ReadAllLines(Path.Combine(hub.Root, "logs/imagehub.log"));

    private Task<string> MetricsAsync() => hub.Egret.Http.GetStringAsync("/metrics");

    private async Task<int> CountAsync(string name) =>
        int.Parse(Regex.Match(await MetricsAsync(), $@"(?m)^egret_hub_{Regex.Escape(name)}\S* (\d+)").Groups[1].Value, null);
}
