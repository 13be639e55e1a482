using System.Text.Json.Nodes;

namespace Egret.Host.Tests;

public sealed class AnalyzeTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task Each_visit_is_one_event_and_frames_are_numbered_from_one()
    {
        var video = await Stage.MakeAsync(
            "two-visits.mp4",
            [
                .. await Stage.VisitsAsync([6.4, 14.4], seconds: 18, fps: 10),
                "-c:v",
                "libx264",
                "-preset",
                "veryfast",
                "-g",
                "20",
                "-sc_threshold",
                "0",
            ]);

        var (events, tracks) = await AnalyzeAsync(video);

        Assert.Equal(
            [(6.4, 8.2), (14.4, 16.2)],
            events.Select(evt => ((double)evt["start_time"]!, (double)evt["end_time"]!)));
        Assert.Equal(2, tracks.Count);
        Assert.Contains(tracks[0], box => box is { Frame: 83, Left: > 300 and < 400, Height: > 70 and < 100 });
    }

    [Fact]
    public async Task Parked_cars_and_the_sign_raise_nothing_under_changing_light_and_a_cover()
    {
        const string Changes =
            "eq=brightness=0.3:enable='lt(mod(t,6),2)',drawbox=640:20:128:110:gray:fill:enable='between(t,9,11)',"
            + "hue=s=0:b=1:enable='gte(t,15)'";
        var video = await Stage.MakeAsync(
            "trouble.mp4",
            [
                .. await Stage.VisitsAsync([], seconds: 20, fps: 10, Changes),
                "-c:v",
                "libx264",
                "-preset",
                "ultrafast",
                "-g",
                "20",
            ]);
        var eager = folder.Write(
            "eager.yml",
            "objects: {track: [person, car], filters: {person: &low {min_score: 0.2, threshold: 0.2}, car: *low}}");

        Assert.Empty((await AnalyzeAsync(video, "--config", eager)).Events);
    }

    [Fact]
    public async Task A_shaking_camera_reports_its_visitor_and_not_the_parked_cars()
    {
        var shaking = Nuisance.All.Single(nuisance => nuisance.Name.Contains("shaking")).Filters;
        var video = await Stage.MakeAsync(
            "shaking.mkv", [.. await Stage.VisitsAsync([9], seconds: 13, fps: 10, shaking), .. Stage.CameraCodec]);

        Assert.Equal(["person"], (await Analyzed.EventsAsync(video, Analyzed.PeopleAndCars)).Select(evt => evt.Label));
    }

    [Fact]
    public async Task In_a_crowd_every_event_is_of_something_that_travels()
    {
        var video = await Stage.MakeAsync("crowd.avi", ["-i", Prerequisite.DemoFootage, "-t", "14", "-c", "copy"]);

        var (events, tracks) = await AnalyzeAsync(video, "--fps", "5");

        // The labels have eight people in these frames, three of them from the start. The target allows 1.15 events for each.
        Assert.InRange(events.Count, 8, 9);
        Assert.Equal(3, events.Count(evt => (double)evt["start_time"]! == 0));
        Assert.Equal(Enumerable.Repeat("person", tracks.Count), events.Select(evt => (string?)evt["label"]));
        Assert.DoesNotContain(tracks, track => track.Count > 10 && Tracks.StaysPut(track));
    }

    public void Dispose() => folder.Dispose();

    private async Task<(List<JsonNode> Events, List<List<TrackBox>> Tracks)> AnalyzeAsync(string video, params string[] more)
    {
        using var egret = new ChildProcess(
            Repository.Egret,
            ["analyze", video, "--mot", folder.PathOf("mot"), "--events", folder.PathOf("events"), .. more],
            new Dictionary<string, string?> { ["EGRET_MODELS"] = Prerequisite.Models });
        Assert.True(await egret.WaitForExitAsync() == 0, egret.Log);
        Assert.DoesNotContain("model", egret.Errors);
        return (
            [.. File.ReadLines(folder.PathOf("events")).Select(line => JsonNode.Parse(line)!)],
            Tracks.Read(folder.PathOf("mot")));
    }
}
