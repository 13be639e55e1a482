using Egret.Config;
using Egret.Contracts;
using static Egret.Decoder.Tests.Film;

namespace Egret.Decoder.Tests;

public class SleepTests
{
    // Filler makes every packet the same size, so that only the pictures can tell.
    private const string ConstantRate = "-b:v 3M -minrate 3M -maxrate 3M -bufsize 300k -nal-hrd cbr -qmin 20";

    [Theory]
    [InlineData($"{H264} -g 20")]
    [InlineData("-c:v libx264 -preset veryfast -sc_threshold 0 -bf 2 -g 20")]
    [InlineData("-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=20:min-keyint=20:scenecut=0")]
    public async Task A_quiet_camera_analyses_keyframes_only(string encoding)
    {
        var seen = await ObserveAsync(await MakeAsync(Bars, 14, encoding));

        Assert.Equal([6, 8, 10, 12], seen.Select(Film.Seconds).Where(second => second is > 5 and <= 12));
        Assert.All(seen, observation => Assert.Empty(observation.Motion));
    }

    [Theory]
    [InlineData(20, 8.1)]
    [InlineData(25, 10.1)]
    [InlineData(40, 8.1)]
    [InlineData(40, 10.1)]
    [InlineData(40, 11.5)]
    [InlineData(300, 10.1)]
    public async Task A_visit_of_two_seconds_is_seen_from_its_start_at_any_keyframe_interval(int keyframeEvery, double from)
    {
        var seen = await ObserveAsync(await MakeAsync(Visit(from, 2), 17, $"{H264} -g {keyframeEvery} {ConstantRate}"));

        var during = seen.Where(observation => observation.Seconds() >= from && observation.Seconds() < from + 2).ToList();
        Assert.InRange(during.Count, 9, 11);
        Assert.All(during, observation => Assert.NotEmpty(observation.Sightings));
        Assert.Equal(seen.Select(Film.Seconds).Order().Distinct(), seen.Select(Film.Seconds));
        Assert.Equal(keyframeEvery < 60, seen.Exists(observation => observation.Asleep));
    }

    [Fact]
    public async Task A_jump_in_packet_size_catches_what_passes_between_keyframes()
    {
        const string Flurry = "smptehdbars=s=320x180:r=10[scene];testsrc2=s=120x80:r=10,noise=alls=40:allf=t[thing];"
            + "[scene][thing]overlay=enable='between(t,8.5,9.3)'";

        Assert.Contains(await ObserveAsync(await MakeAsync(Flurry, 13)), observation => observation.Motion.Count > 0);
    }

    [Fact]
    public async Task A_flickering_patch_is_learnt_and_lets_the_camera_sleep()
    {
        var seen = await ObserveAsync(await MakeAsync($"{Bars},drawbox=10:10:10:14:white:fill:enable='lt(mod(t,3),1.5)'", 30));

        Assert.Contains(seen, observation => observation.Motion.Count > 0);
        Assert.All(seen.Where(observation => observation.Seconds() is > 20 and <= 28), observation =>
            Assert.True(observation.Asleep));
    }

    [Theory]
    [InlineData($"{H264} -g 10")]
    [InlineData("-c:v libx264 -preset veryfast -x264-params open-gop=1:b-adapt=0:scenecut=0 -bf 3 -g 10")]
    [InlineData("-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=10:scenecut=0:b-adapt=0")]
    public async Task Leaving_frames_undecoded_changes_nothing_that_is_seen(string encoding)
    {
        var media = await MakeAsync(Visit(1, 4), 6, encoding);
        var camera = new CameraConfig { Detect = new() { Sleep = false } };
        List<Observation> sparing = [], thorough = [];
        int spared = 0, all = 0;
        using var first = Pipeline(sparing, camera);
        using var second = Pipeline(thorough, camera, watched: true);
        first.Recent.Decoded += _ => spared++;
        second.Recent.Decoded += _ => all++;

        foreach (var pipeline in new[] { first, second })
        {
            await pipeline.FeedAsync(media);
            await pipeline.FinishRunAsync(default);
        }

        Assert.Equal(thorough, sparing);
        Assert.True(spared < all, $"{spared} of {all}");
    }

    [Fact]
    public async Task Sleep_can_be_turned_off() =>
        Assert.Equal(
            70,
            (await ObserveAsync(await MakeAsync(Bars, 14), new CameraConfig { Detect = new() { Sleep = false } })).Count);

    [Fact]
    public async Task What_was_held_when_the_camera_went_dark_is_still_analysed()
    {
        var media = await MakeAsync(Visit(8.5, 2), 10, $"{H264} -g 20 {ConstantRate}");

        var seen = await ObserveAsync([.. media, new() { Interruption = new() }]);

        Assert.True(seen[^1].Interrupted);
        Assert.NotEmpty(seen[^2].Sightings);
    }
}
