using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Egret.Bench.Hub;

/// <summary>
/// The real edge node watches a light that blinks. The hub is killed for 60 seconds, and three times more while the node
/// delivers its spool. What should have been stored is known from a subscriber, to which the node publishes every message.
/// </summary>
internal sealed class KillScenario : IScenario
{
    public string Name => "hub-kill";

    public async Task RunAsync(Report report)
    {
        using var folder = new TempFolder();
        var (port, published) = (Loopback.FreePort(), Loopback.FreePort());
        var clip = await Stage.MakeAsync(
            "blink.mp4",
            ["-f", "lavfi", "-i", "color=size=160x120:rate=20:duration=4,geq=lum='if(lt(mod(N,10),5),30,220)':cb=128:cr=128"]);
        using var egret = await EgretServer.StartAsync($$"""
            auth: {enabled: false}
            restream: {enabled: false}
            hub: {listen: 'tcp://127.0.0.1:{{port}}'}
            """,
            environment: new Dictionary<string, string?> { ["TZ"] = "UTC" });
        using var witness = ZmqReceiver.Subscriber(published);
        var settings = folder.Write("imagenode.yaml", $$"""
            node: {name: Barn, patience: 2, queuemax: 500, publish: 'tcp://127.0.0.1:{{published}}'}
            hub_address: {H1: 'tcp://127.0.0.1:{{port}}'}
            cameras:
              W1:
                src: '{{clip}}'
                detectors: {light: {min_frames: 2, send_frames: detected event, send_count: 2} }
            """);
        using var edge = new ChildProcess(Repository.Edge, ["--config", settings, "--data", folder.Root]);
        var root = Path.Combine(egret.Data, "imagehub_data");
        List<string> Lines() =>
            [.. Directory.GetFiles(root, "imagehub.log*", SearchOption.AllDirectories).SelectMany(File.ReadLines)];
        await witness.FirstAsync(_ => true);
        await Eventually.TrueAsync(() => Directory.Exists(root) && Lines().Count >= 20);

        egret.Process.Dispose();
        await Task.Delay(TimeSpan.FromSeconds(60));
        for (var kills = 0; kills < 3; kills++)
        {
            var before = Lines().Count;
            await egret.RestartAsync();
            for (var waited = 0; Lines().Count < before + 20 && waited < 60_000; waited++)
                await Task.Delay(1);
            egret.Process.Dispose();
        }

        await egret.RestartAsync();
        var end = EgretCluster.Now;
        // The node sends oldest first, so once a later event is stored, all of these have had their turn.
        var stored = await Eventually.FindAsync(async () =>
            await egret.GetJsonAsync("/api/nodes/Barn/events?limit=10000") is JsonArray and [{ } newest, ..] list
                && (double)newest["time"]! > end + 1 ? list : null);

        var sent = witness.Messages.Where(message => (double)message.Header["time"]! < end)
            .Select(message => (message.Text, Time: TimeOf(message.Header)))
            .ToLookup(each => each.Text.EndsWith("|jpg", StringComparison.Ordinal));
        var (events, pictures) = (sent[false], sent[true]);
        void Compare(string what, IEnumerable<string> expected, IEnumerable<string> found)
        {
            var copies = found.ToLookup(each => each);
            var counts = expected.Select(each => copies[each].Count()).ToList();
            var (lost, twice) = (counts.Count(count => count == 0), counts.Count(count => count > 1));
            var met = lost + twice == 0 && counts.Count > 100;
            report.Figure(what, $"{lost} lost and {twice} twice, of {counts.Count}", "0 and 0", met);
        }

        Compare(
            "Events in imagehub.log",
            events.Select(each => Invariant($"{each.Time:yyyy-MM-dd HH:mm:ss,fff} ~ {each.Text}")),
            Lines());
        Compare("Events in the database", events.Select(each => $"{each.Time:O}"), stored.Select(each => $"{TimeOf(each!):O}"));
        Compare(
            "Pictures in the image folders",
            pictures.Select(each => Invariant($"Barn-{each.Time:yyyy-MM-ddTHH.mm.ss.ffffff}.jpg")),
            Directory.GetFiles(root, "*.jpg", SearchOption.AllDirectories).Select(file => Path.GetFileName(file)));
    }

    private static DateTime TimeOf(JsonNode stamped) =>
        DateTime.UnixEpoch.AddTicks((long)Math.Round((decimal)stamped["time"]! * 1_000_000) * TimeSpan.TicksPerMicrosecond);
}
