using Egret.Contracts;
using static Egret.Tracker.Tests.Camera;

namespace Egret.Tracker.Tests;

public class RuleTests
{
    private const string RightHalf = "'0.5,0,1,0,1,1,0.5,1'";

    [Theory]
    [InlineData("objects: {filters: {person: {min_area: 9000}}}", 1)]
    [InlineData("objects: {filters: {person: {min_area: 11000}}}", 0)]
    [InlineData("objects: {filters: {person: {max_area: 0.009}}}", 0)]
    [InlineData("objects: {filters: {person: {min_ratio: 0.3}}}", 0)]
    [InlineData("objects: {filters: {person: {max_ratio: 0.2}}}", 0)]
    [InlineData("objects: {filters: {person: {threshold: 0.9}}}", 0)]
    [InlineData("objects: {filters: {person: {min_score: 0.9}}}", 0)]
    [InlineData("objects: {filters: {person: {mask: '0,550,1000,550,1000,1000,0,1000'}}}", 0)]
    [InlineData("objects: {mask: '0,0,1,0,1,0.55,0,0.55'}", 1)]
    [InlineData("objects: {track: [car]}", 0)]
    [InlineData("detect: {min_initialized: 50}", 0)]
    public void Filters_decide_what_is_an_event(string settings, int events) =>
        Assert.Equal(events, Cross(new(settings)).Started.Count);

    [Theory]
    [InlineData("", true)]
    [InlineData("loitering_time: 3", true)]
    [InlineData("loitering_time: 5", false)]
    [InlineData("inertia: 25", false)]
    [InlineData("objects: [car]", false)]
    [InlineData("filters: {person: {min_area: 20000}}", false)]
    public void A_required_zone_turns_a_detection_into_an_alert(string zone, bool entered)
    {
        var camera = Cross(new(
            $"objects: {{track: [person, car]}}, zones: {{porch: {{coordinates: {RightHalf}, {zone}}}}}, "
            + "review: {alerts: {required_zones: [porch]}}"));

        Assert.Equal(Severity.Detection, camera.Incidents[0].After.Severity);
        Assert.Equal(entered ? Severity.Alert : Severity.Detection, camera.Incidents[^1].After.Severity);
        Assert.Equal(entered ? ["porch"] : [], Assert.Single(camera.Ended).Zones);
        Assert.Single(camera.Incidents.DistinctBy(change => change.After.Id));
    }

    [Fact]
    public void A_zone_added_mid_visit_applies_to_the_same_event()
    {
        var camera = new Camera().Watch(2, t => [Person(0.6 + (0.05 * t))]);
        camera.Config = Parse($"zones: {{porch: {{coordinates: {RightHalf}}}}}");

        Assert.Equal(["porch"], Assert.Single(camera.Watch(2, t => [Person(0.7 + (0.05 * t))]).Empty(6).Ended).Zones);
    }

    [Fact]
    public void Objects_that_overlap_in_time_form_one_incident_and_a_later_one_another()
    {
        var camera = new Camera("objects: {track: [person, dog]}")
            .Watch(4, t => [Person(0.1 + (0.1 * t)), Thing("dog", 0.9 - (0.1 * t), 0.8, 0.1, 0.05, 0.9f, 0.5f, 9)]).Empty(45);
        Cross(camera).Empty(45);

        var incidents = camera.Incidents.Where(change => change.Kind == ChangeKind.End).Select(change => change.After).ToList();
        Assert.Equal([2, 1], incidents.Select(incident => incident.EventIds.Count));
        Assert.Equal(
            (EpochUs, EpochUs + 3_800_000, Severity.Alert),
            (incidents[0].StartUs, incidents[0].EndUs, incidents[0].Severity));
    }

    [Fact]
    public void The_best_moment_is_when_it_is_near()
    {
        var camera = new Camera()
            .Watch(10, t =>
                [
                    Thing(
                        "person",
                        0.1 + (0.08 * t),
                        0.5,
                        0.1 - (0.015 * Math.Abs(t - 5)),
                        0.4 - (0.06 * Math.Abs(t - 5)),
                        0.9f,
                        0.5f,
                        9),
                ])
            .Empty(6);

        Assert.InRange(Assert.Single(camera.Ended).Best.TimeUs - EpochUs, 2_500_000, 6_200_000);
    }

    private static Camera Cross(Camera camera) => camera.Watch(8, t => [Person(0.1 + (0.1 * t))]).Empty(6);
}
