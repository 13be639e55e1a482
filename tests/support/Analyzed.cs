using System.Text.Json.Nodes;

namespace Egret.Testing;

/// <summary>The events that <c>egret analyze</c> finds in a video.</summary>
public static class Analyzed
{
    public const string PeopleAndCars = "objects: {track: [person, car]}";

    public static async Task<List<(string Label, double Start, double End)>> EventsAsync(string video, string config)
    {
        using var folder = new TempFolder();
        using var egret = new ChildProcess(
            Repository.Egret,
            ["analyze", video, "--config", folder.Write("config.yml", config), "--events", folder.PathOf("events")],
            new Dictionary<string, string?> { ["EGRET_MODELS"] = Prerequisite.Models });
        if (await egret.WaitForExitAsync() != 0 || egret.Errors.Contains("model", StringComparison.Ordinal))
            throw new InvalidOperationException(egret.Log);
        return
        [
            .. File.ReadLines(folder.PathOf("events")).Select(line => JsonNode.Parse(line)!)
                .Select(visit => ((string)visit["label"]!, (double)visit["start_time"]!, (double)visit["end_time"]!)),
        ];
    }
}
