namespace Egret.Vision.Tracking;

/// <summary>
/// Things that the detector finds but that are part of the scene: a sign, a statue, a car that was already parked.
/// </summary>
public sealed class Fixtures(IEnumerable<Fixtures.Fixture> known)
{
    private const float SameIou = 0.5f;
    private const int MaxCount = 100;

    // Until then it may only be hidden.
    private const long GoneAfterUs = 60_000_000;

    private readonly List<Fixture> fixtures = [.. known];

    public IReadOnlyList<Fixture> All => fixtures;

    public void Add(string label, Rect box)
    {
        if (fixtures.Count == MaxCount)
            fixtures.RemoveAt(0);
        fixtures.Add(new(label, box));
    }

    public bool Explains(Seen seen) => fixtures.Exists(fixture => fixture.Is(seen));

    /// <summary>Forgets those that have been looked for, and not found, for a minute.</summary>
    public void Update(IReadOnlyList<Seen> sightings, IReadOnlyList<Rect> examined, long timeUs)
    {
        foreach (var fixture in fixtures)
        {
            if (fixture.MissedSinceUs is { } since
                && timeUs - since > GoneAfterUs
                && examined.Any(region => fixture.Box.ShareIn(region) > 0.9))
            {
                fixture.Gone = !sightings.Any(seen => fixture.Is(seen) && seen.IsScenery);
            }

            if (sightings.Any(seen => fixture.Is(seen) && seen.IsScenery))
                fixture.MissedSinceUs = null;
            else if (examined.Any(region => fixture.Box.ShareIn(region) > 0.9) && !sightings.Any(fixture.Is))
                fixture.MissedSinceUs ??= timeUs;
        }

        fixtures.RemoveAll(fixture => fixture.Gone);
    }

    public sealed record Fixture(string Label, Rect Box)
    {
        public long? MissedSinceUs { get; set; }

        public bool Gone { get; set; }

        public bool Is(Seen seen) => LabelFamilies.AreAlike(seen.Label, Label) && seen.BoxNearest(Box).Iou(Box) >= SameIou;
    }
}
