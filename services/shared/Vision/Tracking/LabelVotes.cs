namespace Egret.Vision.Tracking;

/// <summary>What the model has made of one track over its life.</summary>
public sealed class LabelVotes(LabelVotes.State? saved = null)
{
    private const int ScoresKept = 10;

    // A model that sees a thing small, or only in part, mistakes it for its relatives.
    private const float PoorViewWeight = 0.1f;

    // People score well even when small, so one good look does not excuse their low scores for long.
    private const int PoorViewsExcused = 4;

    // Older votes fade, so that a long stay far away does not outvote a good look from near.
    private const float Fading = 0.98f;

    private readonly Dictionary<string, float> votes = new(saved?.Votes ?? []);
    private readonly List<(string Label, float Score, bool Doubtful)> scores = [.. saved?.Scores ?? []];
    private int? poorSinceGood = saved?.PoorSinceGood;

    /// <summary>Null until the model has named it.</summary>
    public string? Leader => votes.Count == 0 ? null : votes.MaxBy(each => each.Value).Key;

    /// <summary>The labels, the likeliest first.</summary>
    public IEnumerable<string> Ranking => votes.OrderByDescending(each => each.Value).Select(each => each.Key);

    public float ShareOf(string label) => votes.GetValueOrDefault(label) / Math.Max(votes.Values.Sum(), float.Epsilon);

    /// <summary>Of the last scores under this label or a relative: their number, median and third best.</summary>
    public (int Count, float Median, float Third) ScoresOf(string label)
    {
        var sorted = scores.Where(each => LabelFamilies.AreAlike(each.Label, label)).Select(each => each.Score).Order().ToList();
        var median = sorted.Count == 0 ? 0 : (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
        return (sorted.Count, median, sorted.ElementAtOrDefault(^3));
    }

    /// <param name="sureScore">A lower score in a poor view is not held against a thing that has also been seen well.</param>
    public void Add(FilteredSighting seen, double sureScore)
    {
        if (seen.Carried || seen.Label == Found.UnknownLabel)
            return;
        foreach (var label in seen.PoorView ? [] : votes.Keys.ToList())
            votes[label] *= Fading;
        var weight = seen.Score * seen.Score * (seen.PoorView ? PoorViewWeight : 1);
        votes[seen.Label] = votes.GetValueOrDefault(seen.Label) + weight;
        scores.Add((seen.Label, seen.Score, seen.PoorView && seen.Score < sureScore));
        poorSinceGood = seen.PoorView ? poorSinceGood + 1 : 0;
        if (poorSinceGood < (seen.Label == LabelFamilies.Person ? PoorViewsExcused : int.MaxValue))
            scores.RemoveAll(each => each.Doubtful);
        if (scores.Count > ScoresKept)
            scores.RemoveAt(0);
    }

    public State Save() => new(new(votes), [.. scores], poorSinceGood);

    public sealed record State(
        Dictionary<string, float> Votes, (string Label, float Score, bool Doubtful)[] Scores, int? PoorSinceGood);
}
