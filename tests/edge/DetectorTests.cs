using CsCheck;
using Egret.Edge.Detectors;
using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using Egret.Vision;
using static Egret.Edge.Tests.Files;

namespace Egret.Edge.Tests;

public sealed class DetectorTests
{
    private const int Width = 200, Height = 100;

    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 2)]
    [InlineData(15, 3)]
    [InlineData(41, 3)]
    public void The_blur_is_a_Gaussian_with_the_width_that_OpenCV_gives_its_kernel(int kernel, int tolerance)
    {
        var frame = Frame(0, (80, 0, 120, Height, 200));
        var blur = new Blur(Width, Height, kernel);
        var sigma = (0.3 * (((kernel - 1) * 0.5) - 1)) + 0.8;
        var taps = Enumerable.Range(-(kernel / 2), kernel)
            .Select(at => (At: at, Weight: Math.Exp(-at * at / (2 * sigma * sigma)))).ToList();
        double Exact(int x) => taps.Sum(tap => tap.Weight * (x + tap.At >= 80 ? 200 : 0)) / taps.Sum(tap => tap.Weight);

        blur.Take(new(frame, Width, Height, Width));

        var row = blur.Row(0).ToArray();
        var errors = Enumerable.Range(0, blur.Width)
            .Select(x => Math.Abs(row[x] - Enumerable.Range(x * blur.Step, blur.Step).Average(Exact)));
        Assert.InRange(errors.Max(), 0, tolerance + 0.5);
    }

    [Fact]
    public void An_outline_runs_through_the_centres_of_a_patch_widened_by_two_pixels() => Assert.Equal(
        new Outlines(2, (30 + 4 - 1) * (20 + 4 - 1)),
        Found("blur_kernel_size: 1", Frame(0, (10, 10, 30, 20, 255), (100, 50, 5, 5, 255))));

    [Fact]
    public void A_hole_counts_as_inside() => Assert.Equal(
        new Outlines(1, 63 * 63), Found("blur_kernel_size: 1", Frame(0, (10, 10, 60, 60, 255), (12, 12, 56, 56, 0))));

    [Theory]
    [InlineData(10, 0)]
    [InlineData(12, 1)]
    public void A_change_must_pass_the_threshold_after_half_of_it_has_joined_the_average(byte rise, int outlines) =>
        Assert.Equal(outlines, Found("delta_threshold: 5", Frame(rise)).Count);

    [Theory]
    [InlineData(30, "still")]
    [InlineData(50, "moving")]
    public void The_least_area_is_a_percentage_of_the_region_that_one_outline_must_reach(int side, string state)
    {
        var detector = Motion("min_area: 10\nmin_motion_frames: 1\nmin_still_frames: 1\ndelta_threshold: 60");

        Assert.Equal(state, States(detector, Frame(0), Frame(0, (20, 20, side, side, 255), (120, 20, 30, 30, 255)))[^1]);
    }

    [Fact]
    public void The_state_changes_only_after_its_count_of_frames()
    {
        var detector = Motion("min_motion_frames: 3\nmin_still_frames: 2\ndelta_threshold: 50");
        byte[] dark = Frame(0), bright = Frame(255);

        Assert.Equal(
            [null, null, null, "moving", "moving", "still", "still"],
            States(detector, dark, bright, dark, bright, bright, bright, dark));
    }

    [Fact]
    public void Any_size_of_region_and_kernel_is_safe() =>
        Gen.Select(Gen.Int[2, 90], Gen.Int[2, 70], Gen.Int[0, 49], Gen.Int).Sample(
            (width, height, radius, seed) =>
            {
                var settings = Detector<MotionDetectorSettings>(
                    "motion", $"blur_kernel_size: {(2 * radius) + 1}\nsend_test_images: True");
                var detector = new RoiMotionDetector(settings, new(0, 0, width, height));
                var (random, pixels) = (new Random(seed), new byte[width * height]);
                for (var frame = 0; frame < 3; frame++)
                {
                    random.NextBytes(pixels);
                    detector.Look(new(pixels, width, height, width));
                }

                return detector.Found.LargestArea <= width * height;
            },
            seed: "0N0XIzNsQ0O2",
            iter: 200);

    [Theory]
    [InlineData("threshold: 50", "lighted")]
    [InlineData("threshold: 60", "dark")]
    [InlineData("threshold: 200\npercent: 30", "lighted")]
    [InlineData("threshold: 200\npercent: 31", "dark")]
    public void Light_is_judged_by_the_mean_or_by_a_percentage_of_pixels(string yaml, string state)
    {
        var detector = new LightDetector(Detector<LightDetectorSettings>("light", $"{yaml}\nmin_frames: 2"));
        var frame = Frame(0, (140, 0, 60, Height, 200));

        Assert.Equal([null, state], States(detector, frame, frame));
    }

    [Fact]
    public void A_flicker_changes_nothing()
    {
        var detector = new LightDetector(Detector<LightDetectorSettings>("light", "min_frames: 2"));
        byte[] dark = Frame(0), bright = Frame(255);

        Assert.Equal(
            [null, "dark", "dark", "dark", "dark", "lighted"], States(detector, dark, dark, bright, dark, bright, bright));
    }

    [Fact]
    public void Video_levels_are_stretched_to_those_that_thresholds_were_tuned_on()
    {
        var picture = new Picture(Layout.Packed(130, 6));
        var levels = Enumerable.Range(0, picture.Bytes.Length).Select(at => (byte)at).ToArray();
        levels.CopyTo(picture.Bytes, 0);

        VideoRange.Stretch(picture);

        double Exact(int at) => at < 130 * 6 ? (levels[at] - 16) * 255.0 / 219 : ((levels[at] - 128) * 255.0 / 224) + 128;
        Assert.All(picture.Bytes.Index(), each => Assert.InRange(each.Item - Math.Clamp(Exact(each.Index), 0, 255), -1, 1));
    }

    [Fact]
    public void Regions_are_in_percent() =>
        Assert.Equal(new Area(96, 144, 448 - 96, 408 - 144), Layout.Packed(640, 480).AreaOf(new(15, 30, 70, 85)));

    private static RoiMotionDetector Motion(string yaml) =>
        new(Detector<MotionDetectorSettings>("motion", yaml), new(0, 0, Width, Height));

    private static Outlines Found(string yaml, byte[] afterBlack)
    {
        var detector = Motion(yaml);
        States(detector, Frame(0), afterBlack);
        return detector.Found;
    }

    private static List<string?> States(IStateDetector detector, params byte[][] frames) =>
    [
        .. frames.Select(frame =>
        {
            detector.Look(new BytePlane(frame, Width, Height, Width));
            return detector.State;
        }),
    ];

    private static byte[] Frame(byte level, params (int Left, int Top, int Width, int Height, byte Level)[] patches)
    {
        var pixels = Enumerable.Repeat(level, Width * Height).ToArray();
        foreach (var patch in patches)
        {
            for (var y = patch.Top; y < patch.Top + patch.Height; y++)
                pixels.AsSpan((y * Width) + patch.Left, patch.Width).Fill(patch.Level);
        }

        return pixels;
    }
}
