using Egret.Contracts;
using static Egret.Tracker.Tests.Camera;

namespace Egret.Tracker.Tests;

public class NamingTests
{
    private const string Pets = "objects: {track: [person, cat, dog, bird]}";

    private static Sighting Body(string label, double x, float score = 0.8f, double side = 0.12, double y = 0.5) =>
        new(Thing(label, x, y, side, side, label == "unknown" ? 0 : score, 0.5f, 90)) { Solid = true };

    private static Camera Crossing(string settings, Func<double, double, Sighting> thing, bool changesHands = false) =>
        new Camera(settings) { ChangesHands = changesHands }.Watch(6, t => [thing(t, 0.1 + (0.13 * t))]).Empty(50);

    private static string InTurn(double t, params string[] labels) => labels[(int)Math.Round(t * 5) % labels.Length];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_thing_that_flips_between_relatives_is_one_event_under_its_commonest_label(bool changesHands)
    {
        var camera = Crossing(Pets, (t, x) => Body(t < 0.5 ? "dog" : InTurn(t, "cat", "bird", "cat", "dog"), x), changesHands);

        Assert.Equal(("dog", "cat"), (Assert.Single(camera.Started).Label, Assert.Single(camera.Ended).Label));
        Assert.Equal(["cat"], camera.Incidents[^1].After.Labels);
    }

    [Fact]
    public void A_few_good_looks_outvote_many_poor_ones() => Assert.Equal(
        "cat",
        Assert.Single(Crossing(Pets, (t, x) => t < 1 ? Body("cat", x) : new(Body("bird", x)) { PoorView = true }).Ended).Label);

    [Fact]
    public void A_cat_that_is_as_often_called_a_dog_is_reported_where_only_cats_are_tracked() => Assert.Equal(
        "cat", Assert.Single(Crossing("objects: {track: [cat]}", (t, x) => Body(InTurn(t, "dog", "cat"), x)).Ended).Label);

    [Theory]
    [InlineData("car")]
    [InlineData("dog")]
    public void What_is_named_but_not_tracked_is_no_event_though_the_model_misses_it_now_and_then(string label)
    {
        var camera = Crossing("", (t, x) => Body(InTurn(t, label, label, "unknown"), x));

        Assert.Empty(camera.Events);
        Assert.Equal(Verdict.NotTracked, Assert.Single(camera.Notes.DistinctBy(note => note.Verdict)).Verdict);
    }

    [Fact]
    public void What_travels_and_has_no_name_is_a_detection()
    {
        var camera = Crossing("", (_, x) => Body("unknown", x));

        var evt = Assert.Single(camera.Ended);
        Assert.Equal(("unknown", Severity.Detection, EpochUs), (evt.Label, evt.Severity, evt.StartUs));
        Assert.Equal((0, Severity.Detection), (camera.Alerts, camera.Incidents[^1].After.Severity));
    }

    [Fact]
    public void An_animal_that_the_model_cannot_settle_on_is_unknown() => Assert.Equal(
        "unknown", Assert.Single(Crossing("", (t, x) => Body(InTurn(t, "dog", "cat", "bear"), x, 0.6f)).Ended).Label);

    [Fact]
    public void A_tracked_thing_that_scores_well_at_first_and_then_never_enough_is_still_an_event() => Assert.Equal(
        "unknown",
        Assert.Single(Crossing("objects: {track: [car]}", (t, x) => Body("car", x, t == 0 ? 0.8f : 0.45f)).Ended).Label);

    [Fact]
    public void An_unknown_thing_that_turns_out_to_be_a_person_alerts_in_the_same_event()
    {
        var camera = Crossing("", (t, x) => Body(t < 3 ? "unknown" : "person", x));

        Assert.Equal(("unknown", "person"), (Assert.Single(camera.Started).Label, Assert.Single(camera.Ended).Label));
        Assert.Equal(1, camera.Alerts);
        Assert.Equal(["person"], camera.Incidents[^1].After.Labels);
    }

    [Fact]
    public void What_is_small_or_darts_about_or_is_not_solid_is_no_event()
    {
        Assert.Empty(Crossing("", (_, x) => Body("unknown", x, side: 0.04)).Events);
        Assert.Empty(Crossing("", (t, _) => Body("unknown", 0.5 + (0.07 * Math.Sin(t * 5)))).Events);
        Assert.Empty(Crossing("", (t, x) => new(Body("unknown", x)) { Solid = t < 0.3 }).Events);
    }

    [Theory]
    [InlineData("objects: {unknown: false}")]
    [InlineData("objects: {filters: {unknown: {min_area: 0.05}}}")]
    [InlineData("objects: {mask: ['0,0,1,0,1,1,0,1']}")]
    public void Unknown_things_follow_the_settings(string settings) =>
        Assert.Empty(Crossing(settings, (_, x) => Body("unknown", x)).Events);

    [Fact]
    public void A_masked_car_does_not_come_back_as_an_unknown_thing() => Assert.Empty(Crossing(
        "objects: {track: [car], filters: {car: {mask: ['0,0,1,0,1,1,0,1']}}}",
        (t, x) => Body(InTurn(t, "unknown", "car"), x)).Events);

    [Theory]
    [InlineData("{min_area: 10}", 1)]
    [InlineData("{threshold: 0.7}", 0)]
    public void A_middling_score_is_enough_for_what_travels_unless_a_threshold_is_written(string filter, int alerts)
    {
        var camera = Crossing($"objects: {{filters: {{person: {filter}}}}}", (_, x) => Body("person", x, 0.6f));

        Assert.Equal((alerts, alerts), (camera.Alerts, camera.Ended.Count));
    }

    [Fact]
    public void Being_carried_by_its_pixels_adds_nothing_to_a_score() => Assert.Empty(new Camera()
        .Watch(3, t => [new(Person(0.1 + (0.1 * t))) { Carried = t > 0 }]).Events);

    [Fact]
    public void A_cat_that_moves_twice_its_length_each_frame_is_one_event() =>
        Assert.Single(new Camera(Pets).Watch(1.2, t => [Body("cat", 0.1 + (0.7 * t), side: 0.07)]).Empty(6).Ended);
}
