using Egret.Contracts;
using Egret.Tracker.Explaining;
using Egret.Vision;
using static Egret.Tracker.Tests.Camera;

namespace Egret.Tracker.Tests;

public class ExplanationTests
{
    private const string Everywhere = "'0,0,1,0,1,1,0,1'";
    private const string NeedsLawn = "review: {alerts: {required_zones: [lawn]}}, zones: {lawn: {coordinates: ";

    [Theory]
    [InlineData("", Verdict.Alert)]
    [InlineData("objects: {track: [car]}", Verdict.NotTracked)]
    [InlineData("objects: {filters: {person: {min_area: 20000}}}", Verdict.TooSmall)]
    [InlineData("objects: {filters: {person: {max_area: 0.005}}}", Verdict.TooLarge)]
    [InlineData("objects: {filters: {person: {min_ratio: 1}}}", Verdict.TooNarrow)]
    [InlineData("objects: {filters: {person: {max_ratio: 0.1}}}", Verdict.TooWide)]
    [InlineData($"objects: {{mask: {Everywhere}}}", Verdict.Masked)]
    [InlineData($"objects: {{filters: {{person: {{mask: {Everywhere}}}}}}}", Verdict.MaskedForLabel)]
    [InlineData("objects: {filters: {person: {min_score: 0.9}}}", Verdict.LowScore)]
    [InlineData("objects: {filters: {person: {threshold: 0.9}}}", Verdict.BelowThreshold)]
    [InlineData("detect: {min_initialized: 50}", Verdict.TooBrief)]
    [InlineData("review: {alerts: {enabled: false}}", Verdict.AlertsOff)]
    [InlineData("review: {alerts: {labels: [car]}}", Verdict.NotAnAlertLabel)]
    [InlineData(NeedsLawn + "'0,0,1,0,1,0.1,0,0.1'}}", Verdict.OutsideRequiredZones)]
    [InlineData(NeedsLawn + Everywhere + ", objects: [car]}}, objects: {track: [person, car]}", Verdict.ZoneObjects)]
    [InlineData(NeedsLawn + Everywhere + ", filters: {person: {min_area: 20000}}}}", Verdict.ZoneFilter)]
    [InlineData(NeedsLawn + Everywhere + ", inertia: 50}}", Verdict.ZoneInertia)]
    [InlineData(NeedsLawn + Everywhere + ", loitering_time: 30}}", Verdict.ZoneLoitering)]
    public void The_rule_that_is_named_is_the_one_that_held_the_alert_back(string settings, Verdict verdict)
    {
        var camera = new Camera(settings).Watch(3, Walker);

        Assert.Equal(verdict, camera.Notes[^1].Verdict);
        Assert.Equal(verdict == Verdict.Alert ? 1 : 0, camera.Alerts);
    }

    [Fact]
    public void A_size_is_given_in_the_unit_of_its_limit()
    {
        var pixels = new Camera("objects: {filters: {person: {min_area: 20000}}}").Watch(1, Walker).Notes[0];
        var share = new Camera("objects: {filters: {person: {min_area: 0.02}}}").Watch(1, Walker).Notes[0];

        Assert.Equal((10_000, 20_000), (Math.Round(pixels.Measured), pixels.Limit));
        Assert.Equal((0.01, 0.02f), (Math.Round(share.Measured, 4), share.Limit));
    }

    [Fact]
    public void A_sign_is_scenery_and_a_second_visitor_joins_the_first_one_s_alert()
    {
        var camera = new Camera { ChangesHands = true }
            .Watch(2, t => [Person(0.9, novelty: 0), .. Walker(t)])
            .Watch(2, t => [Person(0.9, novelty: 0), .. Walker(t + 2), Person(0.1 + (t / 20), y: 0.8, coat: 200)]);

        Assert.Equal([Verdict.Scenery, Verdict.Alert, Verdict.JoinedAlert], camera.Notes[^3..].Select(note => note.Verdict));
        Assert.Equal(["", .. camera.Started.Select(evt => evt.Id)], camera.Notes[^3..].Select(note => note.EventId));
    }

    [Fact]
    public void A_page_keeps_all_motion_in_a_few_patches_a_second()
    {
        var page = new ObservationLogPageBuilder("yard", EpochUs + 300_000);
        var specks = Enumerable.Range(0, 40).Select(n => new Rect(n / 40f, 0.5f, (n + 0.4f) / 40, 0.52f)).ToList();

        page.Add(new() { TimeUs = EpochUs + 2_500_000, Motion = { specks.Select(speck => speck.ToBox()) } }, []);

        var patches = page.ToPage().Patches().ToList();
        Assert.Equal(8, patches.Count);
        Assert.All(specks, speck => Assert.Contains(patches, patch => speck.ShareIn(Rect.From(patch.Box)) > 0.99));
        Assert.Equal([EpochUs + 2_000_000], page.ToPage().AnalysedUs());
    }

    private static Sighting[] Walker(double t) => [Person(0.2 + (t / 10))];
}
