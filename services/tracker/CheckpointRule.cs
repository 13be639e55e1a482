namespace Egret.Tracker;

/// <summary>When a tracker's state is worth a write of its own. It is also written with every change, and at a stop.</summary>
/// <param name="isReplayed">Whether a successor gets the observations since the last write again, as in a cluster.</param>
internal sealed class CheckpointRule(CameraTracker tracker, bool isReplayed)
{
    private static readonly TimeSpan LongestReplay = TimeSpan.FromSeconds(10);

    // A little longer than a parked car's event goes without an update, so that it needs no write besides.
    private static readonly TimeSpan WhileOpen = TimeSpan.FromSeconds(100);

    // Coming to rest is no change that anyone hears of, but it decides what outlasts a crash.
    private static readonly TimeSpan AfterComingToRest = TimeSpan.FromSeconds(3);

    private HashSet<string> savedAtRest = [.. AtRest(tracker)];

    public bool IsDue(TimeSpan sinceCommit) =>
        (isReplayed && sinceCommit > LongestReplay)
        || (sinceCommit > WhileOpen && tracker.Open.Any())
        || (sinceCommit > AfterComingToRest && !savedAtRest.IsSupersetOf(AtRest(tracker)));

    public void OnCommitted() => savedAtRest = [.. AtRest(tracker)];

    private static IEnumerable<string> AtRest(CameraTracker tracker) =>
        tracker.Open.Where(each => each.Track.IsAtRest).Select(each => each.Id);
}
