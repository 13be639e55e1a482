using Egret.Vision;
using Egret.Vision.Tracking;

namespace Egret.Decoder.ObjectSearch;

/// <summary>Something seen in a frame. The flags are those of a sighting.</summary>
internal readonly record struct Finding(string Label, float Score, Rect Box)
{
    public bool PoorView { get; init; }

    public bool Carried { get; init; }

    public bool Solid { get; init; }

    public float Novelty { get; init; } = 1;

    public bool IsScenery => Novelty < FilteredSighting.LeastNovelty;

    public bool IsNamed => Label != Found.UnknownLabel;
}

/// <param name="Cut">Objects of which a crop showed only a part.</param>
internal sealed record Findings(IReadOnlyList<Rect> Examined, IReadOnlyList<Finding> Whole, IReadOnlyList<Finding> Cut)
{
    public static Findings None { get; } = new([], [], []);

    /// <summary>Keeps one finding for each object, though crops overlap and the model gives an object several labels.</summary>
    public static Findings From(IReadOnlyList<Rect> examined, IEnumerable<Finding> whole, IEnumerable<Finding> cut)
    {
        List<(Finding Best, HashSet<string> Labels)> kept = [];
        foreach (var finding in whole.OrderByDescending(finding => finding.Score))
        {
            var at = kept.FindIndex(other => IsSameThing(other.Best, finding));
            if (at < 0)
            {
                kept.Add((finding, [finding.Label]));
            }
            else if (kept[at] is var (best, labels)
                && LabelFamilies.AreAlike(best.Label, finding.Label)
                && labels.Add(finding.Label))
            {
                // A van that is half a car and half a truck is surely a vehicle.
                kept[at] = (best with { Score = 1 - ((1 - best.Score) * (1 - finding.Score)) }, labels);
            }
        }

        return new(
            examined,
            [.. kept.Select(each => each.Best)],
            [.. cut.Where(part => !kept.Exists(each => part.Box.ShareIn(each.Best.Box) > 0.6))]);
    }

    /// <summary>With what a closer look found, in place of what it had been taken for.</summary>
    public Findings CorrectedBy(Findings closer) => From(
        [.. Examined, .. closer.Examined],
        [
            .. closer.Whole.Where(close => !close.PoorView || !Whole.Any(first => IsBetter(first, close))),
            .. Whole.Where(first => !closer.Whole.Any(close => Corrects(close, first))),
        ],
        [.. Cut, .. closer.Cut]);

    private static bool IsBetter(Finding first, Finding close) => first.Box.Iou(close.Box) > 0.4 && first.Score > close.Score;

    // A rider is no mistake for the bicycle.
    private static bool Corrects(Finding close, Finding first) =>
        close.Box.Iou(first.Box) > (LabelFamilies.AreAlike(close.Label, first.Label) ? 0.4 : 0.6)
        && (close.Score >= first.Score || (close.Label != first.Label && !close.PoorView && close.Score >= 0.4));

    private static bool IsSameThing(Finding better, Finding other) => LabelFamilies.AreAlike(better.Label, other.Label)
        ? better.Box.Iou(other.Box) > 0.5
        : better.Box.Iou(other.Box) > 0.7 && other.Score < better.Score * 0.75;
}
