using Egret.Testing.Scoring;

namespace Egret.Host.Tests;

/// <summary>The quick part of the scored set, all from its tuning half. <c>tools/bench visits</c> scores the rest.</summary>
public sealed class AccuracyTests
{
    [Theory]
    [InlineData("near", "person bus cat")]
    [InlineData("far", "person bus elephant")]
    [InlineData("fast", "person motorcycle horse")]
    [InlineData("night", "person truck elephant")]
    [InlineData("pausing", "person bus cat")]
    public async Task Each_staged_visit_is_one_event_with_its_label(string staging, string labels)
    {
        var clip = await StageAsync(staging, labels.Split(' '));

        var outcomes = await clip.ScoreAsync();

        Assert.Equal([.. labels.Split(' ').Select(label => (true, 1))], outcomes.Select(each => (each.IsNamed, each.Events)));
    }

    [Fact]
    public async Task Real_traffic_gives_each_car_one_event()
    {
        var clip = RealClips.Highway with
        {
            Video = await Stage.MakeAsync("highway.mkv", ["-i", RealClips.Highway.Video, "-t", "17", "-c", "copy"]),
            Visits = [.. RealClips.Highway.Visits.Take(5)],
        };

        Assert.Equal(Enumerable.Repeat((true, 1), 5), (await clip.ScoreAsync()).Select(each => (each.IsNamed, each.Events)));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData(Analyzed.PeopleAndCars)]
    public async Task Cars_from_above_are_events_though_the_model_hardly_knows_them(string config)
    {
        var outcomes = await RealClips.CarsFromAbove.ScoreAsync(config);

        Assert.Equal([1, 1, 1, 1], outcomes.Select(each => each.Events));
        Assert.All(outcomes, each => Assert.True((each.Event!.Label, each.Event.IsAlert) is ("unknown", false) or ("car", true)));
    }

    [Fact]
    public async Task Vehicles_that_are_not_tracked_make_no_event_of_any_label()
    {
        var clip = await StageAsync("fast", ["bus", "person", "motorcycle"]);

        var events = await Analyzed.EventsAsync(clip.Video, "objects: {track: [person]}");

        Assert.Equal(["person"], events.Select(each => each.Label));
    }

    [Theory]
    [InlineData("color=0xB07840:s=70x50:r=10", 1)]
    [InlineData("testsrc2=s=90x60:r=10", 1)]
    [InlineData("color=0x303030:s=80x60:r=10", 1)]
    [InlineData("color=black@0.5:s=120x70:r=10,format=yuva420p", 0)]
    public async Task A_box_that_crosses_the_road_is_an_unknown_detection_and_its_shadow_is_nothing(string thing, int count)
    {
        var crossing = $"null[view];{thing}[thing];[view][thing]overlay=x='(t-4)*200-120':y=255";
        var video = await Stage.MakeAsync("box.mkv", [.. await Stage.VisitsAsync([], 11, 10, crossing), .. Stage.CameraCodec]);

        var events = await Analyzed.EventsAsync(video, Analyzed.PeopleAndCars);

        Assert.Equal(Enumerable.Repeat(("unknown", false), count), events.Select(each => (each.Label, each.IsAlert)));
    }

    [Theory]
    [InlineData("An insect at the lens")]
    [InlineData("Headlights")]
    [InlineData("Snow")]
    public async Task A_nuisance_makes_no_event_and_hides_no_visitor(string name)
    {
        var filters = Nuisance.All.Single(nuisance => nuisance.Name == name).Filters;
        var video = await Stage.MakeAsync(
            "scene.mkv", [.. await Stage.VisitsAsync([12.3], 18, 10, filters), .. Stage.CameraCodec]);

        Assert.Equal(["person"], (await Analyzed.EventsAsync(video, Analyzed.PeopleAndCars)).Select(each => each.Label));
    }

    [Fact]
    public async Task A_bus_in_a_squeezed_stream_is_shown_to_the_model_in_its_true_shape()
    {
        var clip = await StageAsync("fast", ["bus"]);
        var video = await Stage.MakeAsync(
            "squeezed.mkv", ["-i", clip.Video, "-vf", "scale=288:432,setdar=16/9", .. Stage.CameraCodec]);

        Assert.Equal(["bus"], (await Analyzed.EventsAsync(video, LabelledClip.Config)).Select(each => each.Label));
    }

    private static Task<LabelledClip> StageAsync(string staging, string[] labels) =>
        Staging.All.Single(each => each.Name == staging).MakeAsync(
            labels.Select(label => Cutout.All.Last(cutout => cutout.Part == Part.Tuning && cutout.Label == label)));
}
