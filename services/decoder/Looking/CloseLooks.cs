using Egret.Contracts;
using Egret.Vision;

namespace Egret.Decoder.Looking;

/// <summary>
/// Picks the doubts that get a second, proper look. That costs as much as ten glances, so a thing that gains nothing from
/// them gets ever fewer, and a camera has an allowance.
/// </summary>
/// <param name="aspect">The frame's true width over its height.</param>
internal sealed class CloseLooks(int framePixels, float aspect, bool tracksVehicles)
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

    public List<Interest> Choose(IEnumerable<Doubt> doubts, long timeUs)
    {
        var earned = EarnedEachSecond * (float)Microseconds.ToSeconds(Math.Abs(timeUs - earnedUs));
        (allowance, earnedUs) = (Math.Min(MostSaved, allowance + earned), timeUs);
        subjects.RemoveAll(subject => Math.Abs(timeUs - subject.SeenUs) > ForgetAfterUs);
        List<Interest> chosen = [];
        foreach (var doubt in doubts.Where(doubt => doubt.Box.Area >= leastArea))
        {
            // Half of the allowance is kept for what is surely there, so that rain or leaves cannot use it up.
            if (SubjectOf(doubt, timeUs) is not { } subject
                || chosen.Count >= MostInFrame
                || allowance < (doubt.IsBody ? 1 : MostSaved / 2)
                || !subject.IsDue(doubt, timeUs))
            {
                continue;
            }

            var views = ViewsOf(doubt, subject.Looks).ToList();
            chosen.AddRange(views.Select(view => new Interest(doubt.Box, view)));
            allowance -= views.Sum(view => MathF.Pow(view.Pixels / View.Close.Pixels, 2));
            subject.OnLook(timeUs);
        }

        return chosen;
    }

    /// <summary>Null if another doubt of this frame was about the same.</summary>
    private Subject? SubjectOf(Doubt doubt, long timeUs)
    {
        var subject = subjects.Where(each => each.Box.Iou(doubt.Box) > 0.1).MaxBy(each => each.Box.Iou(doubt.Box));
        if (subject?.SeenUs == timeUs && subject.Box.Iou(doubt.Box) > 0.4)
            return null;
        if (subject is null || subject.SeenUs == timeUs)
            subjects.Add(subject = new(doubt.Box, timeUs));
        (subject.Box, subject.SeenUs) = (doubt.Box, timeUs);
        return subject;
    }

    private IEnumerable<View> ViewsOf(Doubt doubt, int looksBefore)
    {
        var tallness = doubt.Box.Height / (doubt.Box.Width * aspect);
        var isPerson = doubt.Label == LabelFamilies.Person;
        yield return isPerson || (doubt.Label == Found.UnknownLabel && tallness > 1.7f && looksBefore % 2 == 0)
            ? View.ClosePerson
            : View.InTurn[looksBefore % View.InTurn.Count];
        if (tracksVehicles && doubt is { IsBody: true, Box.Area: > 0.02f } && !isPerson && tallness > 1 && looksBefore > 0)
            yield return View.Flattened;
    }

    /// <summary>A doubt that lasts from frame to frame.</summary>
    private sealed class Subject(Rect first, long firstUs)
    {
        private long lookedUs;
        private Rect looked;
        private int wholeLooks;

        public Rect Box { get; set; }

        public long SeenUs { get; set; }

        public int Looks { get; private set; }

        public bool IsDue(Doubt doubt, long timeUs)
        {
            var hasMoved = Box.Iou(first) < 0.25;
            if ((doubt is { IsBody: false, Label: Found.UnknownLabel } && !hasMoved)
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
