namespace Egret.Vision;

/// <summary>Something that a model found.</summary>
public readonly record struct Found(string Label, float Score, Rect Box)
{
    /// <summary>What is tracked when there is no model.</summary>
    public const string MotionLabel = "motion";
}

public static class Suppression
{
    /// <summary>
    /// Of boxes that have one label and overlap by more than <paramref name="iou"/>, keeps the best. Best first.
    /// </summary>
    public static List<Found> KeepBest(IEnumerable<Found> candidates, float iou, int limit = 100)
    {
        List<Found> kept = [];
        foreach (var candidate in candidates.OrderByDescending(candidate => candidate.Score))
        {
            if (!kept.Exists(better => better.Label == candidate.Label && better.Box.Iou(candidate.Box) > iou))
                kept.Add(candidate);
            if (kept.Count == limit)
                break;
        }

        return kept;
    }
}
