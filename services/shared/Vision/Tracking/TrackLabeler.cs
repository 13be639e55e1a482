namespace Egret.Vision.Tracking;

/// <summary>Decides whether a track is reported, and under which label.</summary>
public static class TrackLabeler
{
    private const float CertainScore = 0.5f, CertainAnimalScore = 0.7f, CertainAnimalShare = 0.7f;

    // A wanted label wins over an unwanted relative unless that has far more votes. Missing a cat is worse than naming a dog one.
    private const float WantedShareOfLeader = 0.5f;

    // So that an event's label does not swing with every frame.
    private const float LeadToRename = 1.25f;

    /// <returns>Null while it is not to be reported.</returns>
    public static string? Choose(Track track, ITrackRules rules)
    {
        var (votes, current) = (track.Votes, track.ReportedAs);
        var wanted = Candidate(track, rules);
        var qualifies = wanted is not null && HasScored(track, wanted, rules);
        if (current is not (null or Found.UnknownLabel))
            return qualifies && votes.ShareOf(wanted!) > votes.ShareOf(current) * LeadToRename ? wanted : current;

        // It need not have been seen to move if it is plain that it was not there before.
        var appeared = track.NovelHits >= 3 && track.NovelHits == track.Hits && !track.MayBeUncovered;
        if (qualifies && (track.HasMoved || appeared))
            return wanted;
        return track is { Journey.IsPassage: true, WasNamed: false } && rules.Wants(Found.UnknownLabel)
            ? Found.UnknownLabel
            : current;
    }

    /// <summary>The wanted label that it may come to be reported under, if there is one.</summary>
    public static string? Candidate(Track track, ITrackRules rules) => track.Votes.Leader is not { } leader
        ? null
        : track.Votes.Ranking.FirstOrDefault(label =>
            rules.Wants(label) && track.Votes.ShareOf(label) >= track.Votes.ShareOf(leader) * WantedShareOfLeader);

    /// <summary>
    /// Whether the model is sure of it, and only a setting can hold it back. The model calls a strange animal now a cat and
    /// now a dog, so animals need more.
    /// </summary>
    public static bool IsRuledOut(Track track, ITrackRules rules) => track.Votes.Leader is { } leader
        && (Candidate(track, rules) is not { } wanted || rules.LeastScoreInPassing(wanted) is null or > CertainScore)
        && track.Votes.ScoresOf(leader) is (Count: >= 2, var median, var third)
        && (LabelFamilies.Of(leader) == LabelFamilies.Animal
            ? median >= CertainAnimalScore && track.Votes.ShareOf(leader) >= CertainAnimalShare
            : Math.Max(median, third) >= CertainScore);

    private static bool HasScored(Track track, string label, ITrackRules rules)
    {
        var (count, median, third) = track.Votes.ScoresOf(label);
        if (track.Hits < rules.LeastHits(label) || count < Math.Min(2, rules.LeastHits(label)))
            return false;
        // Vehicles and animals score well only from some angles.
        var inPassing = label == LabelFamilies.Person ? Math.Min(median, third) : third;
        return median >= rules.LeastScore(label) || (track.Journey.IsPassage && inPassing >= rules.LeastScoreInPassing(label));
    }
}
