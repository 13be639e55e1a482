using Egret.Config;
using Egret.Contracts;
using static Egret.Decoder.Tests.SyntheticClip;

namespace Egret.Decoder.Tests;

public class SleepTests
{
    private const string X264 = "-c:v libx264 -threads 1 -preset veryfast -sc_threshold 0";
    private const string X265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none:pools=none:scenecut=0";

    // The noise takes all the bits that there are, so that packet sizes cannot tell of a visit.
    private const string ConstantRate = "-b:v 300k -minrate 300k -maxrate 300k -bufsize 150k -nal-hrd cbr";
    private const int Clean = 2, Noisy = 9;

    [Theory]
    [InlineData($"{X264} -bf 0 -g 20")]
    [InlineData($"{X264} -bf 0 -g 100")]
    [InlineData($"{X264} -bf 2 -g 40")]
    [InlineData($"{X264} -g 1")]
    [InlineData($"{X265}:bframes=0 -g 40")]
    [InlineData("-c:v mjpeg -q:v 5")]
    public async Task A_quiet_camera_stays_asleep_and_says_so_every_two_seconds(string encoding)
    {
        var played = await PlayAsync(await MakeAsync(Yard(Clean), 32, encoding));

        Assert.Equal(0, played.Wakes);
        Assert.InRange(played.Decoded.Max(), 0, 12);
        var notices = played.Seen.FindAll(observation => observation.Seconds() > 12);
        Assert.InRange(notices[^1].Seconds(), 30, 32);
        Assert.All(notices, notice => Assert.Equal((true, 320, 0), (notice.Asleep, notice.Width, notice.Motion.Count)));
        Assert.InRange(notices.Zip(notices.Skip(1), (last, next) => next.Seconds() - last.Seconds()).Max(), 0.1, 2);
    }

    [Theory]
    [InlineData(10, Noisy, $"{X264} -bf 0 -g 20 {ConstantRate}")]
    [InlineData(10, Noisy, $"{X264} -bf 0 -g 100 {ConstantRate}")]
    [InlineData(10, Noisy, $"{X264} -bf 0 -g 600 {ConstantRate}")]
    [InlineData(5, Noisy, $"{X264} -bf 0 -g 20 {ConstantRate}")]
    [InlineData(25, Noisy, $"{X264} -bf 0 -g 100 -refs 3 -slices 3 {ConstantRate}")]
    [InlineData(10, Noisy, $"{X264} -bf 0 -g 40 -profile:v baseline {ConstantRate}")]
    [InlineData(10, Noisy, $"{X264} -bf 0 -g 80 -r 20 {ConstantRate}")] // A slow shutter repeats each frame.
    [InlineData(10, Noisy, $"{X264} -bf 2 -g 40 {ConstantRate}")]
    [InlineData(10, Clean, $"{X265}:bframes=0 -g 100")]
    [InlineData(10, Clean, $"{X265}:bframes=2 -g 40")]
    [InlineData(10, Noisy, "-c:v mjpeg -q:v 5")]
    public async Task Each_visit_of_half_a_second_wakes_the_camera_and_is_seen_from_its_start(int fps, int noise, string encoding)
    {
        double[] cues = [.. Enumerable.Range(0, 6).Select(number => 9 + (4.3 * number))];
        var graph = Yard(
            noise, fps, [.. cues.Select((cue, number) => new MovingObject(cue, 0.5, 20 + (45 * number), Speed: 40))]);
        var media = await MakeAsync(graph, 33, encoding);

        var (played, awake) = (await PlayAsync(media), await PlayAsync(media, new() { Detect = new() { Sleep = false } }));

        Assert.All(cues, cue => Assert.True(played.WasAsleepBefore(cue), $"Awake before {cue}"));
        Assert.All(cues, cue => Assert.InRange(played.Sightings(cue, cue + 0.5), 2, 3));
        Assert.All(cues, cue => Assert.Equal(awake.Sightings(cue, cue + 0.5), played.Sightings(cue, cue + 0.5)));
        Assert.Equal(played.Seen.Select(SyntheticClip.Seconds).Order().Distinct(), played.Seen.Select(SyntheticClip.Seconds));
    }

    [Theory]
    [InlineData(9.3, $"{X264} -bf 0 -g 100")]
    [InlineData(9.3, $"{X265}:bframes=0 -g 100")]
    [InlineData(9.6, $"{X264} -bf 0 -g 100")] // H.264's frame number wraps at this frame.
    [InlineData(9, $"{X264} -bf 0 -g 10")] // It comes and goes at keyframes.
    public async Task What_appears_and_stands_is_found_where_packet_sizes_are_steady(double cue, string encoding)
    {
        var played = await PlayAsync(await MakeAsync(Yard(Clean, 10, new MovingObject(cue, 1, 100, Speed: 0)), 14, encoding));

        Assert.True(played.WasAsleepBefore(cue));
        Assert.NotEqual(0, played.Sightings(cue, cue + 0.25));
    }

    [Fact]
    public async Task What_no_probe_shows_is_found_in_a_whole_picture_even_without_keyframes()
    {
        var graph = $"{Yard(Noisy)}[yard];color=white:s=30x60:r=10,format=yuva420p,fade=in:st=6:d=8:alpha=1[fog];"
            + "[yard][fog]overlay=100:60";

        var played = await PlayAsync(await MakeAsync(graph, 24, $"{X264} -bf 0 -g 600 {ConstantRate}"));

        Assert.True(played.WasAsleepBefore(6));
        Assert.NotEqual(0, played.Sightings(6, 20));
    }

    [Fact]
    public async Task A_visit_while_the_camera_learns_is_not_taken_for_normal()
    {
        var graph = Yard(Noisy, 10, new MovingObject(1.6, 1.5, 100, Speed: 20), new MovingObject(8.3, 0.6, 110, Speed: 20));

        var played = await PlayAsync(await MakeAsync(graph, 12, $"{X264} -bf 0 -g 200 {ConstantRate}"));

        Assert.True(played.WasAsleepBefore(8.3));
        Assert.Equal(3, played.Sightings(8.3, 8.9));
    }

    [Theory]
    [InlineData("drawbox=10:10:10:14:white:fill:enable='lt(mod(t,2),1)'", false)]
    [InlineData("split[a][b];[b]crop=64:64:'20+3*sin(5*t)':'20+2*sin(3*t)'[tree];[a][tree]overlay=0:0", false)]
    [InlineData("null[a];testsrc2=s=80x48:r=10,scroll=h=0.05[road];[a][road]overlay=0:0", true)]
    public async Task A_clock_a_tree_or_a_masked_road_neither_keeps_the_camera_awake_nor_blinds_it(string filter, bool masked)
    {
        var graph = $"{Yard(Clean, 10, new MovingObject(33.3, 0.6, 200, Speed: 30))},{filter}";
        var camera = new CameraConfig { Motion = new() { Mask = masked ? [Polygon.FromText("0,0,0.3,0,0.3,0.36,0,0.36")] : [] } };

        var played = await PlayAsync(await MakeAsync(graph, 36, $"{X264} -bf 0 -g 40"), camera);

        Assert.DoesNotContain(played.Decoded, second => second is > 20 and < 28);
        Assert.Contains(played.Decoded, second => second is > 33.25 and < 33.9);
        var quiet = played.Seen.FindAll(observation => observation.Seconds() is > 20 and <= 28);
        Assert.All(quiet, observation => Assert.True(observation.Asleep), throwIfEmpty: true);
        Assert.True(played.WasAsleepBefore(33.3));
        Assert.Equal(3, played.Sightings(33.3, 33.9));
    }

    [Theory]
    [InlineData($"{X265}:bframes=0 -g 20 -b:v 300k -maxrate 300k -bufsize 150k")]
    [InlineData($"{X264} -bf 8 -b_strategy 0 -g 100")]
    [InlineData($"{X264} -bf 0 -x264-params intra-refresh=1:keyint=10")]
    public async Task A_stream_in_which_probes_could_miss_a_visit_stays_awake(string encoding)
    {
        var played = await PlayAsync(await MakeAsync(Yard(Noisy), 24, encoding));

        Assert.Equal(240, played.States.Count(state => !state.Asleep));
    }

    [Fact]
    public async Task Notices_of_quiet_do_not_put_off_the_looks_of_a_camera_that_is_rarely_analysed()
    {
        var media = await MakeAsync(Yard(Clean, 10, new MovingObject(16, 8, 100, Speed: 5)), 24, "-c:v mjpeg -q:v 5");

        var played = await PlayAsync(media, new() { Detect = new() { Fps = 0.25 } });

        Assert.True(played.WasAsleepBefore(16));
        Assert.NotEqual(0, played.Sightings(16, 20.5));
    }

    [Theory]
    [InlineData($"{X264} -bf 0 -g 20 -profile:v baseline", $"{X264} -bf 2 -g 30 -refs 4")]
    [InlineData($"{X265}:bframes=0 -g 20", $"{X265}:bframes=2:ctu=16 -g 30")]
    public async Task Cameras_that_share_a_decoder_see_what_each_would_alone(string oneEncoding, string otherEncoding)
    {
        var one = await MakeAsync(Yard(Clean, 10, new MovingObject(11.3, 0.5, 100, Speed: 40)), 16, oneEncoding);
        var other = await MakeAsync(Yard(Clean, 10, new MovingObject(13.3, 0.5, 200, Speed: 40)), 16, otherEncoding);
        List<Observation> seenByOne = [], seenByOther = [];
        var pool = new Video.SingleFrameDecoderPool();
        using var first = Pipeline(seenByOne, pool: pool);
        using var second = Pipeline(seenByOther, pool: pool);

        foreach (var (ofOne, ofOther) in one.Zip(other))
        {
            await first.FeedAsync(ofOne, default);
            await second.FeedAsync(ofOther, default);
        }

        Assert.Equal((1, 1), (first.Wakes, second.Wakes));
        Assert.Equal((await PlayAsync(one)).Seen, seenByOne);
        Assert.Equal((await PlayAsync(other)).Seen, seenByOther);
    }

    [Fact]
    public async Task What_a_wake_catches_up_on_is_not_shed_for_being_late()
    {
        var media = await MakeAsync(Yard(Clean, 10, new MovingObject(9.3, 1, 100, Speed: 40)), 12, $"{X264} -bf 0 -g 100");
        List<Observation> seen = [];
        var behind = false;
        using var pipeline = Pipeline(seen, isBehind: () => behind);

        foreach (var item in media)
        {
            behind |= pipeline.IsAsleep;
            await pipeline.FeedAsync(item, default);
        }

        Assert.Equal(1, pipeline.Wakes);
        Assert.Equal(6, seen.Count(observation => !observation.Asleep && observation.Seconds() > 6));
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

        Assert.Contains(sparing, observation => observation.Sightings.Count > 0);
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

    /// <summary>A textured scene with sensor noise, and textured figures that walk to the right.</summary>
    private static string Yard(int noise, int fps = 10, params MovingObject[] movers)
    {
        static string Texture(string size, string colour, int fps) =>
            $"color={colour}:s={size}:r={fps},trim=end_frame=1,noise=c0s=100,gblur=sigma=1.5,loop=-1:1,setpts=N";
        var overlays = movers.Select((mover, number) => FormattableString.Invariant(
            $"[s{number}];{Texture("16x40", "0xD0D0D0", fps)}[f{number}];[s{number}][f{number}]overlay={mover}"));
        // The motion threshold follows the contrast.
        const string Contrast = "drawbox=0:150:160:30:black:fill,drawbox=160:150:160:30:white:fill";
        return $"{Texture("320x180", "0x505050", fps)},{Contrast}{string.Concat(overlays)},noise=c0s={noise}:c0f=t";
    }

    private static async Task<Played> PlayAsync(List<MediaItem> media, CameraConfig? camera = null)
    {
        var played = new Played();
        using var pipeline = Pipeline(played.Seen, camera);
        pipeline.Recent.Decoded += frame => played.Decoded.Add(Microseconds.ToSeconds(frame.TimeUs));
        foreach (var item in media)
        {
            await pipeline.FeedAsync(item, default);
            if (item.Packet is { } packet)
                played.States.Add((Microseconds.ToSeconds(packet.TimeUs), pipeline.IsAsleep));
        }

        played.Wakes = pipeline.Wakes;
        return played;
    }

    private sealed record MovingObject(double From, double Seconds, int X, int Speed)
    {
        public override string ToString() => FormattableString.Invariant(
            $"x={X}+{Speed}*(t-{From}):y=100:enable='between(t,{From - 0.001},{From + Seconds - 0.001})'");
    }

    private sealed class Played
    {
        public List<Observation> Seen { get; } = [];

        public List<double> Decoded { get; } = [];

        public List<(double Second, bool Asleep)> States { get; } = [];

        public long Wakes { get; set; }

        public bool WasAsleepBefore(double second) => States.TakeWhile(state => state.Second < second - 0.001).Last().Asleep;

        public int Sightings(double from, double to) => Seen.Count(observation =>
            observation.Sightings.Count > 0 && observation.Seconds() > from - 0.001 && observation.Seconds() < to - 0.001);
    }
}
