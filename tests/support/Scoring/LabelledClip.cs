namespace Egret.Testing.Scoring;

public enum Kind
{
    People,
    Vehicles,
    Animals,
}

/// <summary>One object's stay in a clip.</summary>
/// <param name="Places">Points on it, in pixels, at some moments.</param>
public sealed record LabelledVisit(Part Part, string Label, IReadOnlyList<(double Second, double X, double Y)> Places)
{
    public Kind Kind => Label switch
    {
        "person" => Kind.People,
        "car" or "truck" or "bus" or "motorcycle" => Kind.Vehicles,
        _ => Kind.Animals,
    };

    /// <summary>The model has no class for raccoons.</summary>
    public bool CanBeNamed => Label != "raccoon";

    /// <summary>COCO's own labels call vans and pick-ups now cars and now trucks.</summary>
    public bool IsNamedBy(string label) => label == Label || (label, Label) is ("car", "truck") or ("truck", "car");
}

public sealed record LabelledClip(string Name, string Video, double Fps, IReadOnlyList<LabelledVisit> Visits)
{
    public const string Config =
        "objects: {track: [person, car, truck, bus, motorcycle, bird, cat, dog, horse, sheep, cow, elephant, bear, zebra]}";

    /// <summary>Gives each visit the event that covers it most often. No event serves two.</summary>
    public async Task<List<VisitOutcome>> ScoreAsync(string config = Config)
    {
        var events = await Analyzed.EventsAsync(Video, config);
        Dictionary<LabelledVisit, AnalyzedEvent> own = [];
        var pairs = Visits.SelectMany(visit => events.Select(found => (visit, found, Covers: CountCovered(visit, found))))
            .Where(pair => pair.Covers > 0).OrderByDescending(pair => pair.Covers).ToList();
        foreach (var (visit, found, _) in pairs.Where(pair => !own.ContainsKey(pair.visit) && !own.ContainsValue(pair.found)))
            own[visit] = found;

        // Any other event, even a false one, is charged to the visit nearest in time.
        var extra = events.Except(own.Values).ToLookup(found =>
            Visits.MinBy(visit => visit.Places.Min(place => Math.Abs(place.Second - ((found.Start + found.End) / 2)))));
        return [.. Visits.Select(visit => new VisitOutcome(Name, visit, own.GetValueOrDefault(visit), [.. extra[visit]]))];
    }

    private int CountCovered(LabelledVisit visit, AnalyzedEvent found) => visit.Places.Count(place => found.Boxes.Exists(box =>
        Math.Abs(((box.Frame - 1) / Fps) - place.Second) <= 0.15
        && place.X >= box.Left && place.X <= box.Left + box.Width && place.Y >= box.Top && place.Y <= box.Top + box.Height));
}

public sealed record VisitOutcome(string Clip, LabelledVisit Visit, AnalyzedEvent? Event, IReadOnlyList<AnalyzedEvent> Extra)
{
    public bool IsNamed => Event is not null && Visit.IsNamedBy(Event.Label);

    public int Events => Extra.Count + (Event is null ? 0 : 1);

    public override string ToString() => FormattableString.Invariant(
        $"{Clip} at {Visit.Places[0].Second:F1} s: {Visit.Label} as {Event?.Label ?? "nothing"}")
        + string.Concat(Extra.Select(found => FormattableString.Invariant($", and {found.Label} at {found.Start:F1} s")));
}
