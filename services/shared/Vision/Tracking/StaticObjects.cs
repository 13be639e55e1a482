namespace Egret.Vision.Tracking;

/// <summary>
/// Things that the detector finds but that are part of the scene: a sign, a statue, a car that was already parked.
/// </summary>
public sealed class StaticObjects(IEnumerable<StaticObjects.StaticObject> known)
{
    private const float SameIou = 0.5f;
    private const int MaxCount = 100;

    // Until then it may only be hidden.
    private const long GoneAfterUs = 60_000_000;

    private readonly List<StaticObject> staticObjects = [.. known];

    public IReadOnlyList<StaticObject> All => staticObjects;

    public void Add(string label, Rect box)
    {
        if (staticObjects.Count == MaxCount)
            staticObjects.RemoveAt(0);
        staticObjects.Add(new(label, box));
    }

    public bool Explains(FilteredSighting seen) => staticObjects.Exists(staticObject => staticObject.Is(seen));

    /// <summary>Forgets those that have been looked for, and not found, for a minute.</summary>
    public void Update(IReadOnlyList<FilteredSighting> sightings, IReadOnlyList<Rect> examined, long timeUs)
    {
        foreach (var staticObject in staticObjects)
        {
            if (staticObject.MissedSinceUs is { } since
                && timeUs - since > GoneAfterUs
                && examined.Any(region => staticObject.Box.ShareIn(region) > 0.9))
            {
                staticObject.Gone = !sightings.Any(seen => staticObject.Is(seen) && seen.IsScenery);
            }

            if (sightings.Any(seen => staticObject.Is(seen) && seen.IsScenery))
                staticObject.MissedSinceUs = null;
            else if (examined.Any(region => staticObject.Box.ShareIn(region) > 0.9) && !sightings.Any(staticObject.Is))
                staticObject.MissedSinceUs ??= timeUs;
        }

        staticObjects.RemoveAll(staticObject => staticObject.Gone);
    }

    public sealed record StaticObject(string Label, Rect Box)
    {
        public long? MissedSinceUs { get; set; }

        public bool Gone { get; set; }

        public bool Is(FilteredSighting seen) =>
            LabelFamilies.AreAlike(seen.Label, Label) && seen.BoxNearest(Box).Iou(Box) >= SameIou;
    }
}
