using System.Text.Json.Nodes;

namespace Egret.Testing;

/// <param name="Boxes">Where it was on each analysed frame.</param>
public sealed record AnalyzedEvent(string Label, double Start, double End, bool IsAlert, List<TrackBox> Boxes);

/// <summary>The events that <c>egret analyze</c> finds in a video.</summary>
public static class Analyzed
{
    public const string PeopleAndCars = "objects: {track: [person, car]}";

    public static async Task<List<AnalyzedEvent>> EventsAsync(string video, string config)
    {
        using var folder = new TempFolder();
        var (events, mot) = (folder.PathOf("events"), folder.PathOf("mot"));
        using var egret = new ChildProcess(
            Repository.Egret,
            ["analyze", video, "--config", folder.Write("config.yml", config), "--events", events, "--mot", mot],
            new Dictionary<string, string?> { ["EGRET_MODELS"] = Prerequisite.Models });
        if (await egret.WaitForExitAsync() != 0 || egret.Errors.Contains("model", StringComparison.Ordinal))
            throw new InvalidOperationException(egret.Log);
        var tracks = Tracks.Read(mot).ToDictionary(track => track[0].Id);
        return
        [
            .. File.ReadLines(events).Select(line => JsonNode.Parse(line)!)
                .Select(evt => new AnalyzedEvent(
                    (string)evt["label"]!,
                    (double)evt["start_time"]!,
                    (double)evt["end_time"]!,
                    (string?)evt["data"]!["max_severity"] == "alert",
                    tracks.GetValueOrDefault((int?)evt["mot_id"] ?? 0, [])))
                .OrderBy(evt => evt.Start),
        ];
    }
}
