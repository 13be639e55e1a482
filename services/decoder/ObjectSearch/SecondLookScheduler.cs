using Egret.Contracts;
using Egret.Vision;

namespace Egret.Decoder.ObjectSearch;

/// <summary>
/// Picks the uncertain objects that get a second, proper look. That costs as much as ten glances, so an object that gains
/// nothing from them gets ever fewer, and a camera has an allowance.
/// </summary>
/// <param name="aspect">The frame's true width over its height.</param>
internal sealed class SecondLookScheduler(int framePixels, float aspect, bool tracksVehicles)
{
    private const int MostInFrame = 3;

    // In looks at View.Close.
    private const float MostSaved = 24, EarnedEachSecond = 3;

    private const int LooksInARow = 4;
    private const long FirstWaitUs = 350_000, LongestWaitUs = 3_000_000, ForgetAfterUs = 1_100_000;

    // What comes in at an edge is given this long to show itself whole.
    private const long EntryUs = 500_000;

    // A share of the picture. Below it, too few pixels are there to enlarge.
    private readonly float leastArea = Math.Max(0.0003f, 32f * 32 / framePixels);

    private readonly List<Subject> subjects = [];
    private float allowance = MostSaved;
    private long earnedUs;

    public List<SearchRegion> Choose(IEnumerable<UncertainObject> uncertainObjects, long timeUs)
    {
        var earned = EarnedEachSecond * (float)Microseconds.ToSeconds(Math.Abs(timeUs - earnedUs));
        (allowance, earnedUs) = (Math.Min(MostSaved, allowance + earned), timeUs);
        subjects.RemoveAll(subject => Math.Abs(timeUs - subject.SeenUs) > ForgetAfterUs);
        List<SearchRegion> chosen = [];
        foreach (var uncertain in uncertainObjects.Where(uncertain => uncertain.Box.Area >= leastArea))
        {
            // Half of the allowance is kept for what is surely there, so that rain or leaves cannot use it up.
            if (SubjectOf(uncertain, timeUs) is not { } subject
                || chosen.Count >= MostInFrame
                || allowance < (uncertain.IsBody ? 1 : MostSaved / 2)
                || !subject.IsDue(uncertain, timeUs))
            {
                continue;
            }

            var views = ViewsOf(uncertain, subject.Looks).ToList();
            chosen.AddRange(views.Select(view => new SearchRegion(uncertain.Box, view)));
            allowance -= views.Sum(view => MathF.Pow(view.Pixels / CropScale.Close.Pixels, 2));
            subject.OnLook(timeUs);
        }

        return chosen;
    }

    /// <summary>Null if another uncertain object of this frame was about the same.</summary>
    private Subject? SubjectOf(UncertainObject uncertain, long timeUs)
    {
        var subject = subjects.Where(each => each.Box.Iou(uncertain.Box) > 0.1).MaxBy(each => each.Box.Iou(uncertain.Box));
        if (subject?.SeenUs == timeUs && subject.Box.Iou(uncertain.Box) > 0.4)
            return null;
        if (subject is null || subject.SeenUs == timeUs)
            subjects.Add(subject = new(uncertain.Box, timeUs));
        (subject.Box, subject.SeenUs) = (uncertain.Box, timeUs);
        return subject;
    }

    private IEnumerable<CropScale> ViewsOf(UncertainObject uncertain, int looksBefore)
    {
        var tallness = uncertain.Box.Height / (uncertain.Box.Width * aspect);
        var isPerson = uncertain.Label == LabelFamilies.Person;
        yield return isPerson || (uncertain.Label == Found.UnknownLabel && tallness > 1.7f && looksBefore % 2 == 0)
            ? CropScale.ClosePerson
            : CropScale.InTurn[looksBefore % CropScale.InTurn.Count];
        if (tracksVehicles && uncertain is { IsBody: true, Box.Area: > 0.02f } && !isPerson && tallness > 1 && looksBefore > 0)
            yield return CropScale.Flattened;
    }

    /// <summary>An uncertain object that lasts from frame to frame.</summary>
    private sealed class Subject(Rect first, long firstUs)
    {
        private long lookedUs;
        private Rect looked;
        private int wholeLooks;

        public Rect Box { get; set; }

        public long SeenUs { get; set; }

        public int Looks { get; private set; }

        public bool IsDue(UncertainObject uncertain, long timeUs)
        {
            var hasMoved = Box.Iou(first) < 0.25;
            if ((uncertain is { IsBody: false, Label: Found.UnknownLabel } && !hasMoved)
                || (Box is { IsAtEdge: true, Area: < 0.03f } && (Math.Abs(timeUs - firstUs) < EntryUs || !hasMoved)))
            {
                return false;
            }

            // What is cut by an edge is worth fewer looks, and they do not count once it is all in view.
            var spent = Box.IsAtEdge ? Looks + LooksInARow - 1 : wholeLooks;
            var waitUs = spent < LooksInARow ? 0 : Math.Min(LongestWaitUs, FirstWaitUs << Math.Min(8, spent - LooksInARow));
            // From another place, or grown, it may look like itself at last.
            var hasChanged = Box.Iou(looked) < 0.6 && (wholeLooks < 2 * LooksInARow || Box.Area > looked.Area * 1.6f);
            return Math.Abs(timeUs - lookedUs) >= (hasChanged ? Math.Min(waitUs, FirstWaitUs) : waitUs);
        }

        public void OnLook(long timeUs) =>
            (lookedUs, looked, wholeLooks, Looks) = (timeUs, Box, wholeLooks + (Box.IsAtEdge ? 0 : 1), Looks + 1);
    }
}
