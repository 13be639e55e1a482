using System.Numerics;

namespace Egret.Vision;

/// <summary>Something that a model found.</summary>
public readonly record struct Found(string Label, float Score, Rect Box)
{
    /// <summary>What is tracked when there is no model.</summary>
    public const string MotionLabel = "motion";

    /// <summary>Something that moves, and that the model cannot name.</summary>
    public const string UnknownLabel = "unknown";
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

    /// <summary>Gives a box the mean place of its near duplicates, by their scores, which is steadier than any one.</summary>
    public static Found Blend(Found best, IEnumerable<Found> candidates)
    {
        var (sum, weights) = (Vector4.Zero, 0f);
        foreach (var (_, score, box) in candidates.Where(each => each.Label == best.Label && each.Box.Iou(best.Box) > 0.6))
        {
            sum += new Vector4(box.Left, box.Top, box.Right, box.Bottom) * score * score;
            weights += score * score;
        }

        return best with { Box = new(sum.X / weights, sum.Y / weights, sum.Z / weights, sum.W / weights) };
    }
}
