using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

namespace Egret.Bench.Alerts;

/// <summary>From an event's change until a subscriber of Mosquitto has it, while two busy cameras are analysed.</summary>
internal sealed class MqttScenario : IScenario
{
    private static readonly TimeSpan Span = TimeSpan.FromSeconds(75);

    public string Name => "mqtt";

    private static double Now => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>The demo footage, in which people come and go all the time.</summary>
    public static Task<string> BusyClipAsync() => Stage.MakeAsync(
        "busy.mp4", ["-i", Prerequisite.DemoFootage, "-c:v", "libx264", "-preset", "ultrafast", "-g", "20"]);

    public async Task RunAsync(Report report)
    {
        using var broker = await Mosquitto.StartAsync();
        var heard = await broker.ListenAsync("frigate/events");
        var clip = await BusyClipAsync();
        using var egret = await EgretServer.StartAsync($$"""
            auth: {enabled: false}
            mqtt: {host: 127.0.0.1, port: {{broker.Port}}}
            cameras: {one: '{{clip}}', two: '{{clip}}'}
            """);
        await heard.FirstAsync("frigate/events");

        var watching = Task.Factory.StartNew(() => WatchDatabase(egret.Data), TaskCreationOptions.LongRunning);
        var named = await NameEventsAsync(egret, watching);
        var stored = await watching;
        await Task.Delay(2000);

        var arrivals = heard.On("frigate/events").Select(message => (message.Time, Json: JsonNode.Parse(message.Text)!)).ToList();
        var changes = arrivals.ToLookup(each => $"{each.Json["after"]!["id"]} {each.Json["type"]}", each => each.Time);
        var names = arrivals.ToLookup(each => $"{each.Json["after"]!["sub_label"]?[0]}", each => each.Time);
        // An event may end between the choice of it and the request, and then has no more messages.
        var told = named.Where(each => names.Contains(each.Key)).ToDictionary();
        Tell(report, "An event's start or end is stored, to its message", stored, changes);
        Tell(report, "A sub-label is posted, to the event's update", told, names);
    }

    private static void Tell(Report report, string name, Dictionary<string, double> begun, ILookup<string, double> arrivals)
    {
        var ms = begun
            .Select(each => (arrivals[each.Key].DefaultIfEmpty(double.PositiveInfinity).Min() - each.Value) * 1000).ToList();
        var (median, p99) = (Report.Percentile(ms, 0.5), Report.Percentile(ms, 0.99));
        report.Figure(
            name,
            string.Create(CultureInfo.InvariantCulture, $"median {median:F1} ms, p99 {p99:F1} ms, of {ms.Count}"),
            "p99 ≤ 100 ms",
            p99 <= 100);
    }

    /// <returns>For each start and end, when the last look began that did not find it: never later than the truth.</returns>
    private static Dictionary<string, double> WatchDatabase(string data)
    {
        using var database = new SqliteConnection($"Data Source={Path.Combine(data, "egret.db")};Mode=ReadOnly;Pooling=false");
        database.Open();
        using var command = database.CreateCommand();
        command.CommandText = "SELECT id FROM events WHERE end_us IS NULL";
        Dictionary<string, double> changes = [];
        HashSet<string>? before = null;
        for (double until = Now + Span.TotalSeconds, lastLook = Now; Now < until; Thread.Sleep(4))
        {
            var look = Now;
            HashSet<string> open = [];
            using (var rows = command.ExecuteReader())
            {
                while (rows.Read())
                    open.Add(rows.GetString(0));
            }

            before ??= open;
            var begun = open.Except(before).Select(id => $"{id} new");
            foreach (var change in before.Except(open).Select(id => $"{id} end").Concat(begun))
                changes[change] = lastLook;
            (before, lastLook) = (open, look);
        }

        return changes;
    }

    /// <returns>For each name, when its request was begun.</returns>
    private static async Task<Dictionary<string, double>> NameEventsAsync(EgretServer egret, Task until)
    {
        Dictionary<string, double> named = [];
        for (; !until.IsCompleted; await Task.Delay(100))
        {
            if ((await egret.GetJsonAsync("/api/events?in_progress=1&limit=1")).AsArray() is not [{ } open])
                continue;
            var name = $"name{named.Count}";
            named[name] = Now;
            (await egret.Http.PostAsJsonAsync($"/api/events/{open["id"]}/sub_label", new { subLabel = name }))
                .EnsureSuccessStatusCode();
        }

        return named;
    }
}
