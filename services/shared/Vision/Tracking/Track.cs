using System.Numerics;
using Egret.Contracts;

namespace Egret.Vision.Tracking;

/// <summary>One object, followed from frame to frame.</summary>
public sealed class Track
{
    private const long AtRestAfterUs = 1_500_000;

    // In its own sizes a second.
    private const float CreepingSpeed = 0.3f;

    private readonly float[] appearance;
    private KalmanFilter course;
    private Vector2 size;
    private long courseUs;
    private Rect restingPlace;
    private int framesAway;
    private bool stopped;

    public Track(FilteredSighting seen, long timeUs, ITrackRules rules)
    {
        (First, Last, FirstUs, SeenUs, MovedUs, courseUs) = (seen, seen, timeUs, timeUs, timeUs, timeUs);
        (course, size, restingPlace) = (KalmanFilter.From(seen.Box.Centre, AgilityOf(seen.Label)), seen.Box.Size, seen.Box);
        (appearance, Votes) = ([.. seen.Appearance.ToArray().Select(level => (float)level)], new());
        Count(seen, rules);
    }

    public Track(State saved)
    {
        (First, Last, FirstUs, SeenUs, MovedUs) = (saved.First, saved.Last, saved.FirstUs, saved.SeenUs, saved.MovedUs);
        (Hits, NovelHits, Misses, FirstMissUs) = (saved.Hits, saved.NovelHits, saved.Misses, saved.FirstMissUs);
        (Votes, Journey, ReportedAs, MayBeUncovered) = (new(saved.Votes), saved.Journey, saved.ReportedAs, saved.MayBeUncovered);
        (appearance, course, courseUs, WasNamed) = (saved.Appearance, saved.Course, saved.CourseUs, saved.WasNamed);
        (size, restingPlace, framesAway, stopped) = (saved.Size, saved.RestingPlace, saved.FramesAway, saved.Stopped);
    }

    /// <summary>What it is reported as, or until then, what it most likely is.</summary>
    public string Label => ReportedAs ?? Votes.Leader ?? First.Label;

    public LabelVotes Votes { get; }

    public StraightRun Journey { get; private set; }

    public FilteredSighting First { get; }

    public FilteredSighting Last { get; private set; }

    public long FirstUs { get; }

    public long SeenUs { get; private set; }

    public long MovedUs { get; private set; }

    public int Hits { get; private set; }

    /// <summary>Sightings in which it stood out from the settled scene.</summary>
    public int NovelHits { get; private set; }

    /// <summary>Looks at its place, since it was last seen, that did not find it.</summary>
    public int Misses { get; private set; }

    public long FirstMissUs { get; private set; }

    public float MedianScore => Votes.ScoresOf(Label).Median;

    /// <summary>The last score, if the model gave one under this kind of label. 0 for what has no name.</summary>
    public float Score => !Last.Carried && LabelFamilies.AreAlike(Last.Label, Label) ? Last.Score : MedianScore;

    public bool HasMoved => MovedUs != FirstUs;

    /// <summary>Whether it is taken for a real visitor. Only those become events.</summary>
    public bool Reported => ReportedAs is not null;

    public string? ReportedAs { get; set; }

    /// <summary>Whether the model has been sure of it. If a setting then held it back, it is no unknown thing.</summary>
    public bool WasNamed { get; set; }

    /// <summary>Whether something else passed over it when it was first seen, and so may merely have uncovered it.</summary>
    public bool MayBeUncovered { get; init; }

    /// <summary>Where it is thought to be now.</summary>
    public Rect Box => Rect.Around(course.Position, size);

    public bool IsAtRest => stopped || SeenUs - MovedUs >= AtRestAfterUs;

    public void Predict(long timeUs)
    {
        // What has stopped stays where it is, and is no harder to find for not being looked at.
        var seconds = (float)Math.Max(0, Microseconds.ToSeconds(timeUs - courseUs));
        course = IsAtRest
            ? KalmanFilter.AtRest(course.Position, course.Agility).After(Math.Min(seconds, 0.3f))
            : course.After(seconds);
        courseUs = timeUs;
    }

    /// <summary>How unlikely it is that this sighting is of this object: twice a negative log likelihood, roughly.</summary>
    /// <param name="aspect">The picture's width over its height.</param>
    public float CostOf(FilteredSighting seen, float aspect)
    {
        var likeliest = Votes.Leader ?? Label;
        var unnamed = likeliest == Found.UnknownLabel || seen.Label == Found.UnknownLabel;
        var alike = unnamed || LabelFamilies.AreAlike(seen.Label, likeliest);
        // The model hardly ever misses a whole person, so a body without a name is another thing, or the shadow.
        if (likeliest == LabelFamilies.Person && Reported && seen.Label == Found.UnknownLabel && seen.Box.Iou(Box) < 0.5)
            return float.MaxValue;
        if (Label == Found.UnknownLabel && !seen.Solid && (seen.IsScenery || seen.Box.Iou(Box) < 0.3))
            return float.MaxValue;
        // What has been missing from its place for a while is not the next thing to drive past it.
        if (IsAtRest && course.Agility > 1 && Misses > 0 && courseUs - FirstMissUs > AtRestAfterUs && seen.Box.Iou(Box) < 0.5)
            return float.MaxValue;
        if ((!alike && seen.Box.Iou(Box) < (Reported ? 0.5 : 0.2)) || (IsAtRest && !seen.BoxNearest(Box).Overlaps(Box)))
            return float.MaxValue;
        var offset = (seen.BoxNearest(Box).Centre - course.Position) * new Vector2(aspect, 1);
        // Of what is coming into view, or leaving it, neither the size nor the colours are known.
        var partial = course.Agility > 1 && (seen.Box.IsAtEdge || Last.Box.IsAtEdge);
        var measure = partial ? Vector2.Max(size, seen.Box.Size) : size;
        var distance = offset.LengthSquared() / (measure.X * measure.Y * aspect) / course.Spread;
        // Or a long lost track, which could be anywhere, would win against one that is right there.
        var vagueness = 2 * MathF.Log(course.Spread / KalmanFilter.AtRest(default).Spread);
        // Legs and arms change a width far more than a height, and a patch of motion has no steady shape at all.
        var stretch = Vector2.Log(seen.Box.Size / size) / new Vector2(0.35f, 0.16f)
            / (Label == Found.MotionLabel ? 4 : unnamed || partial ? 2.5f : 1);
        return distance
            + vagueness
            + Math.Min(stretch.LengthSquared(), partial ? 5 : 20)
            + Math.Min(Unlikeness(seen), partial || unnamed ? 3 : 10)
            + (alike ? 0 : 5)
            + (seen.IsScenery && !Last.IsScenery ? 4 : 0);
    }

    /// <param name="crowded">Whether it overlaps another sighting, whose colours would be mixed in.</param>
    public void Hit(FilteredSighting seen, long timeUs, bool crowded, ITrackRules rules)
    {
        course = course.Seen(seen.Box.Centre);
        var entering = course.Agility > 1 && Last.Box.IsAtEdge;
        size = Vector2.Lerp(size, seen.Box.Size, entering ? 0.8f : !seen.Strong ? 0.2f : crowded ? 0.35f : 0.5f);
        for (var i = 0; !crowded && seen.Strong && i < Math.Min(appearance.Length, seen.Appearance.Length); i++)
            appearance[i] += (seen.Appearance.Span[i] - appearance[i]) * 0.3f;

        // One odd box is the detector's doing, so something that had stopped must be away for two.
        var isAway = Movement.HasLeft(restingPlace, seen.BoxNearest(restingPlace), seen.IsScenery, seen.Solid);
        framesAway = isAway ? framesAway + 1 : 0;
        if (framesAway >= (IsAtRest ? 2 : 1))
            (restingPlace, MovedUs, framesAway, stopped) = (seen.Box, timeUs, 0, false);
        (Last, SeenUs, Misses) = (seen, timeUs, 0);
        Count(seen, rules);
        course = course with { Agility = AgilityOf(Label) };
    }

    /// <summary>The decoder looks away from what has stopped, and may be first to notice that it has.</summary>
    public void LeftAlone() => stopped |= Misses == 0 && Hits > 2 && (course.Velocity / size).Length() < CreepingSpeed;

    public void Miss(long timeUs) => FirstMissUs = Misses++ == 0 ? timeUs : FirstMissUs;

    public State Save() => new(
        First, Last, FirstUs, SeenUs, MovedUs, Hits, NovelHits, Misses, FirstMissUs, Votes.Save(), Journey, ReportedAs, WasNamed,
        MayBeUncovered, appearance, course, courseUs, size, restingPlace, framesAway, stopped);

    private static float AgilityOf(string label) => label is LabelFamilies.Person or Found.MotionLabel ? 1 : 2.5f;

    private void Count(FilteredSighting seen, ITrackRules rules)
    {
        Hits++;
        NovelHits += seen.IsScenery ? 0 : 1;
        Votes.Add(seen, rules.LeastScore(seen.Label));
        Journey = Journey.Add(seen, rules.Aspect);
    }

    private float Unlikeness(FilteredSighting seen)
    {
        var count = Math.Min(appearance.Length, seen.Appearance.Length);
        var sum = 0f;
        // Brightness, the first of each three, varies with the light far more than colour does.
        for (var i = 0; i < count; i++)
            sum += MathF.Pow((seen.Appearance.Span[i] - appearance[i]) / (i % 3 == 0 ? 25 : 5), 2);
        return sum * 0.5f;
    }

    public sealed record State(
        FilteredSighting First, FilteredSighting Last, long FirstUs, long SeenUs, long MovedUs, int Hits, int NovelHits,
        int Misses, long FirstMissUs,
        LabelVotes.State Votes, StraightRun Journey, string? ReportedAs, bool WasNamed, bool MayBeUncovered, float[] Appearance,
        KalmanFilter Course, long CourseUs, Vector2 Size, Rect RestingPlace, int FramesAway, bool Stopped);
}
