using Egret.Config.Yaml;
using Egret.Edge.Pictures;
using Egret.Vision;

namespace Egret.Edge.Settings;

internal sealed record Pen(Colour Colour, int Width);

/// <param name="Left">In percent of the picture, as is the baseline.</param>
internal sealed record TimeStamp(Pen Pen, double Left, double Baseline, double FontScale);

/// <summary>What every kind of detector has.</summary>
internal abstract record DetectorSettings
{
    protected DetectorSettings(Section section, SendFrames usual)
    {
        Place = section.Place;
        var roi = section.Tuple(
            "ROI",
            "(left,top),(right,bottom) in percent from 0 to 100, with the second corner right of and below the first",
            edges => edges is [>= 0 and var left, >= 0 and var top, <= 100 and var right, <= 100 and var bottom]
                && left < right && top < bottom) ?? [0, 0, 100, 100];
        RoiPercent = new((float)roi[0], (float)roi[1], (float)roi[2], (float)roi[3]);
        var name = section.Name("roi_name") ?? "";
        LoggedName = section.Flag("log_roi_name", false) ? name : null;
        SendFrames = section.SendFrames(usual);
        SendCount = section.Whole("send_count", 0, 1000, 5);
        RoiPen = ReadPen(section, "draw_roi");
        var origin = section.Tuple("draw_time_org", "(x,y), neither negative", point => point is [>= 0, >= 0]) ?? [0, 0];
        var scale = section.Number("draw_time_fontScale", 0.05, 10, 1)!.Value;
        Stamp = ReadPen(section, "draw_time") is { } pen ? new(pen, origin[0], origin[1], scale) : null;
    }

    public Place Place { get; }

    public Rect RoiPercent { get; }

    /// <summary>The last field of its events, if they have one.</summary>
    public string? LoggedName { get; }

    public SendFrames SendFrames { get; }

    public int SendCount { get; }

    public Pen? RoiPen { get; }

    public TimeStamp? Stamp { get; }

    public static IEnumerable<DetectorSettings> Read(Section group, SendFrames usual, NodeSettings node)
    {
        // Asking makes the names known, for the hint about a misspelt one.
        _ = (group.Has("light"), group.Has("motion"), group.Has("outpost"));
        foreach (var key in group.Keys.Select(key => key.ToLowerInvariant()))
        {
            if (key == "light")
                yield return new LightDetectorSettings(group.Child(key), usual);
            else if (key == "motion")
                yield return new MotionDetectorSettings(group.Child(key), usual);
            else if (key == "outpost")
                yield return new OutpostSettings(group.Child(key), node);
        }
    }

    private static Pen? ReadPen(Section section, string key) => section.Tuple(
        key,
        "((blue,green,red),width), with colours from 0 to 255 and a width from 1 to 100",
        numbers =>
            numbers is [.. var colours, >= 1 and <= 100] && colours.Length == 3 && colours.All(level => level is >= 0 and <= 255))
        is [var blue, var green, var red, var width]
            ? new(Colour.FromBgr(blue, green, red), (int)width)
            : null;
}

internal sealed record LightDetectorSettings : DetectorSettings
{
    public LightDetectorSettings(Section section, SendFrames usual)
        : base(section, usual)
    {
        Threshold = (byte)section.Whole("threshold", 0, 255, 100);
        Percent = section.Number("percent", 0, 100);
        MinFrames = section.Whole("min_frames", 1, 100_000, 5);
        SendsTestImages = section.Flag("send_test_images", false);
    }

    public byte Threshold { get; }

    /// <summary>The share of pixels that must reach the threshold. Null: their mean must pass it.</summary>
    public double? Percent { get; }

    public int MinFrames { get; }

    public bool SendsTestImages { get; }
}

internal sealed record MotionDetectorSettings : DetectorSettings
{
    public MotionDetectorSettings(Section section, SendFrames usual)
        : base(section, usual)
    {
        DeltaThreshold = section.Whole("delta_threshold", 0, 255, 5);
        MinAreaPercent = section.Number("min_area", 0, 100, 3)!.Value;
        BlurKernelSize = section.Whole("blur_kernel_size", 1, 99, 15);
        if (BlurKernelSize % 2 == 0)
            section.Error("blur_kernel_size", "Expected an odd number.");
        MinMotionFrames = section.Whole("min_motion_frames", 1, 100_000, 3);
        MinStillFrames = section.Whole("min_still_frames", 1, 100_000, 3);
        SendsStillFrames = section.Flag("print_still_frames", true);
        SendsTestImages = section.Flag("send_test_images", false);
    }

    public int DeltaThreshold { get; }

    public double MinAreaPercent { get; }

    public int BlurKernelSize { get; }

    public int MinMotionFrames { get; }

    public int MinStillFrames { get; }

    public bool SendsStillFrames { get; }

    public bool SendsTestImages { get; }
}
