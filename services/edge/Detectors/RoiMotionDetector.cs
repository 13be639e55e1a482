using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using Egret.Vision;

namespace Egret.Edge.Detectors;

/// <summary>
/// imagenode's motion detector, whose steps give its settings their meaning: blur, compare with a running average,
/// threshold, widen by two pixels, and measure the largest outline.
/// </summary>
internal sealed class RoiMotionDetector : IStateDetector
{
    private const int WidenPixels = 2;

    private readonly MotionDetectorSettings settings;
    private readonly Blur blur;
    private readonly RunningAverage average;
    private readonly Mask mask;
    private readonly double leastArea;
    private long frames, movingFrames, stillFrames;

    public RoiMotionDetector(MotionDetectorSettings settings, Area roi)
    {
        this.settings = settings;
        blur = new(roi.Width, roi.Height, settings.BlurKernelSize);
        average = new(blur.Pitch, blur.Height, settings.DeltaThreshold, settings.SendsTestImages);
        mask = new(blur.Width, blur.Height, blur.Pitch, WidenPixels / blur.Step);
        leastArea = Math.Floor(roi.Pixels * settings.MinAreaPercent / 100);
    }

    public string Type => "motion";

    public string? State { get; private set; }

    public bool WantsPictures => State == "moving" || settings.SendsStillFrames;

    public IReadOnlyList<TestImage> TestImages { get; private set; } = [];

    /// <summary>What the last look found.</summary>
    public Outlines Found { get; private set; }

    public void Look(BytePlane roi)
    {
        blur.Take(roi);
        for (var y = 0; y < blur.Height; y++)
            mask.Note(y, average.Compare(y, blur.Row(y), mask.Row(y), isFirst: frames == 0));
        Found = mask.Measure(blur.Step);

        // Still frames need not be in a row: only a spell of motion starts their count afresh.
        var moving = Found.Count > 0 && Found.LargestArea >= leastArea;
        (frames, movingFrames, stillFrames) = (frames + 1, moving ? movingFrames + 1 : 0, moving ? stillFrames : stillFrames + 1);
        if (frames >= Math.Max(settings.MinMotionFrames, settings.MinStillFrames))
        {
            if (movingFrames >= settings.MinMotionFrames)
                (State, stillFrames) = ("moving", 0);
            else if (stillFrames >= settings.MinStillFrames)
                State = "still";
        }

        if (settings.SendsTestImages)
            TestImages = Steps();
    }

    private TestImage[] Steps() =>
    [
        TestImage.Of("Grayscale", new(average.Seen, blur.Width, blur.Height, blur.Pitch)),
        TestImage.Of("frameDelta", new(average.Deltas, blur.Width, blur.Height, blur.Pitch)),
        TestImage.Of("thresholded", mask.Widened),
        TestImage.Showing("State", State ?? "unknown"),
        TestImage.Showing("N Contours", $"{Found.Count}"),
        TestImage.Showing("Area", $"{(int)Found.LargestArea}"),
    ];
}
