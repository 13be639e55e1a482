using System.Numerics;
using Egret.Contracts;
using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <summary>What the decoder remembers of something that it found, in order to find it again.</summary>
internal sealed class SearchTarget(Finding first, long firstUs)
{
    public const float SamePlaceIou = 0.7f;
    private const long ActiveForUs = 1_200_000;

    // How unlike itself it may look, and still be followed by its pixels. What stands still hardly changes.
    private const float MostUnlikeMoving = 0.55f, MostUnlikeStill = 0.3f;

    // Pixels alone drift, so a moving object is not carried for longer than this from where the model last found it.
    private const long LongestCarryUs = 1_100_000;
    private const long CompareStillEveryUs = 1_900_000;

    private readonly Vector2 origin = first.Box.Centre;
    private readonly HashSet<string> wellSeenAs = [];
    private Vector2 velocity;
    private Patch? patch;
    private long seenUs = firstUs, foundUs = firstUs, comparedUs;
    private long? movedUs = first.IsScenery ? null : firstUs;
    private int sureFinds, goodViews;

    public string Label { get; private set; } = first.Label;

    public float Score { get; private set; }

    public Rect Box { get; private set; } = first.Box;

    /// <summary>Where it was when it last moved.</summary>
    public Rect Anchor { get; private set; } = first.Box;

    /// <summary>Where it should be in the frame in hand.</summary>
    public Rect Expected { get; private set; }

    /// <summary>Whether its pixels have been found there.</summary>
    public bool IsCarried { get; private set; }

    /// <summary>Wherever it may be, whether it has kept its course or stopped.</summary>
    public Rect Whereabouts => IsCarried ? Expected : Expected.Union(Box);

    /// <summary>Whether it had lately moved or come, as of the frame in hand.</summary>
    public bool IsActive { get; private set; }

    /// <summary>The same, when it was last found.</summary>
    public bool WasActive { get; private set; }

    public long LookedUs { get; private set; }

    public int Misses { get; private set; }

    public bool IsNamed => Label != Found.UnknownLabel;

    public bool IsPerson => Label == LabelFamilies.Person;

    /// <summary>Whether it has scored well often enough to need only following.</summary>
    public bool IsRecognised => sureFinds >= 3;

    /// <summary>Recognised, and not being lost.</summary>
    public bool IsKnown => IsRecognised && Score >= 0.35f;

    /// <summary>Whether further close looks could tell which of its family it is.</summary>
    public bool IsAmbiguous => !IsPerson && goodViews < (wellSeenAs.Count > 1 ? 10 : 4);

    public bool HasTravelled => Vector2.Distance(origin, Box.Centre) > 0.05f;

    /// <summary>Begins a frame.</summary>
    public void Expect(BytePlane luma, IReadOnlyList<Rect> motion, long timeUs)
    {
        var wasStill = !IsActive;
        IsActive = HasMovedLately(timeUs);
        // A full car park need not be compared in every frame.
        if (wasStill && IsCarried && Math.Abs(timeUs - comparedUs) < CompareStillEveryUs && !motion.Any(Box.Overlaps))
        {
            Expected = Box;
            return;
        }

        (IsCarried, comparedUs) = (false, timeUs);
        Expected = IsActive ? Box.Move(velocity * (float)Math.Clamp(Microseconds.ToSeconds(timeUs - seenUs), 0, 1)) : Box;
        if (patch is null || (IsActive && (Expected.IsAtEdge || Math.Abs(timeUs - foundUs) > LongestCarryUs)))
            return;
        var (box, unlikeness) = patch.FindIn(luma, Expected.Centre);
        // It may have stopped short.
        if (Expected.Iou(Box) < 0.6 && patch.FindIn(luma, Box.Centre) is var stopped && stopped.Unlikeness < unlikeness)
            (box, unlikeness) = stopped;
        IsCarried = IsActive ? unlikeness < MostUnlikeMoving : unlikeness < MostUnlikeStill && box.Iou(Box) > 0.85;
        Expected = IsCarried && IsActive ? box : Expected;
    }

    /// <summary>Where to look for it: where it is expected, and the motion around that, which may also be a companion.</summary>
    public Rect SearchArea(IEnumerable<Rect> motion)
    {
        var near = Box.Union(Expected).Grow(Box.Width, Box.Height * 0.3f);
        return motion.Where(box => box.Overlaps(Expected) || box.Overlaps(Box))
            .Aggregate(Whereabouts, (area, box) => area.Union(box.Intersect(near)))
            .Intersect(Rect.Whole);
    }

    public bool WasExaminedIn(Findings findings) =>
        findings.Examined.Any(region => Box.Intersect(Rect.Whole).ShareIn(region) > 0.9);

    /// <summary>Above 0 if the finding may be of this object, and the higher the likelier.</summary>
    public float FitOf(Finding finding)
    {
        var alike = LabelFamilies.AreAlike(Label, finding.Label);
        var overlap = Math.Max(Expected.Iou(finding.Box), Box.Iou(finding.Box) * 0.8f);
        if (overlap > (alike || !IsRecognised || !finding.IsNamed ? 0.1f : 0.45f))
            return overlap * (alike ? 1 : 0.7f);

        // Until its speed is known, something fast may be several of its own lengths further.
        var lengths = ((finding.Box.Centre - Box.Centre) / Vector2.Max(Box.Size, finding.Box.Size)).Length();
        var isNew = velocity == default && Misses == 0 && WasActive && !IsRecognised;
        return isNew && lengths < 3 && (finding.Solid || finding.Score >= 0.35f) ? 0.05f / (1 + lengths) : 0;
    }

    public void Hit(Finding finding, ScoreLevels levels, BytePlane luma, long timeUs)
    {
        var (isStrong, isSure) = (finding.Score >= levels.Least, finding.Score >= levels.Sure);
        if (Microseconds.ToSeconds(timeUs - seenUs) is > 0 and < 1.5 and var seconds)
        {
            var step = (finding.Box.Centre - Box.Centre) / (float)seconds;
            velocity = velocity == default ? step : Vector2.Lerp(velocity, step, 0.5f);
        }

        if (Anchor.Iou(finding.Box) < SamePlaceIou && (isStrong || finding.Solid) && (!finding.IsScenery || IsRecognised))
            (Anchor, movedUs) = (finding.Box, timeUs);
        (Box, seenUs, LookedUs, Misses) = (finding.Box, timeUs, timeUs, 0);
        WasActive = IsActive = HasMovedLately(timeUs);
        if (finding.Carried)
            return;

        Label = !IsRecognised || (isSure && !finding.PoorView) ? finding.Label : Label;
        (Score, sureFinds) = (finding.Score, sureFinds + (levels.Settles(finding) ? 1 : 0));
        if (finding is { PoorView: false, IsNamed: true })
        {
            goodViews++;
            wellSeenAs.Add(finding.Label);
        }

        if (isStrong)
            (patch, foundUs) = (IsRecognised ? new(luma, finding.Box) : null, timeUs);
    }

    public void Miss(long timeUs) => (LookedUs, Misses) = (timeUs, Misses + 1);

    private bool HasMovedLately(long timeUs) => movedUs is { } moved && Math.Abs(timeUs - moved) < ActiveForUs;
}
