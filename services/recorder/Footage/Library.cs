using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Peers;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>What footage there is: this recorder's, and in a cluster the others' too.</summary>
internal sealed class Library(Catalog catalog, OtherRecorders? others = null)
{
    /// <summary>Whether other recorders may have footage of a camera that has left the config.</summary>
    public bool WasElsewhere(string camera) => others?.HaveHeld(camera) ?? false;

    /// <summary>Files run after run, with any overlaps.</summary>
    public async Task<(List<Recording> Files, List<UnavailableFootage> Unavailable)> FindAsync(
        string camera, long startUs, long endUs, CancellationToken ct)
    {
        var (files, theirs) = await GatherAsync(camera, startUs, endUs, new(), ct);
        return (files, UnavailableIn(theirs, files, startUs, endUs));
    }

    public async Task<IEnumerable<RecordingInfo>> ListAsync(string camera, long startUs, long endUs, CancellationToken ct)
    {
        var (files, theirs) = await GatherAsync(camera, startUs, endUs, new() { WithActivity = true }, ct);
        var activity = await catalog.ActivityAsync(camera, startUs, endUs, ct);
        if (theirs.Activity.Count > 0)
            activity = Activity.Of(activity.Minutes.Concat(theirs.Activity));
        return Overlaps.Remove(files, startUs, endUs).OrderBy(file => file.StartUs).Select(file => new RecordingInfo
        {
            StartUs = file.StartUs,
            EndUs = file.EndUs,
            Run = file.Key.Run,
            SizeBytes = file.SizeBytes,
            MotionSeconds = activity.Seconds(minute => minute.Motion, file.StartUs, file.EndUs),
            ObjectSeconds = activity.Seconds(minute => minute.Objects, file.StartUs, file.EndUs),
            Motion = { activity.Bits(minute => minute.Motion, file.StartUs, file.EndUs) },
        });
    }

    /// <summary>What one recorder missed is no gap if another has it, even one that is away.</summary>
    public async Task<GapList> GapsAsync(string camera, long startUs, long endUs, CancellationToken ct)
    {
        var own = await catalog.GapsAsync(camera, startUs, endUs, ct);
        if (others is null)
            return new() { Gaps = { own } };

        var (files, theirs) = await GatherAsync(camera, startUs, endUs, new() { WithGaps = true }, ct);
        var covered = Interval.Union(files.Select(Interval.Of).Concat(theirs.Away.Select(away => away.Interval)));
        var list = new GapList { Unavailable = { UnavailableIn(theirs, files, startUs, endUs) } };
        var reachedUs = long.MinValue;
        foreach (var gap in own.Concat(theirs.Gaps).OrderBy(gap => gap.StartUs))
        {
            var whole = new Interval(Math.Max(gap.StartUs, reachedUs), gap.HasEndUs ? gap.EndUs : long.MaxValue);
            foreach (var part in whole.Without(covered).Where(part => part.StartUs < part.EndUs && part.Overlaps(startUs, endUs)))
            {
                var shown = new GapInfo { StartUs = part.StartUs, Cause = gap.Cause, Reason = gap.Reason };
                if (part.EndUs != long.MaxValue)
                    shown.EndUs = part.EndUs;
                if (list.Gaps.Count < Catalog.MostGaps)
                    list.Gaps.Add(shown);
            }

            reachedUs = Math.Max(reachedUs, whole.EndUs);
        }

        return list;
    }

    public async Task<IEnumerable<QuarterHour>> SummarizeAsync(string camera, CancellationToken ct)
    {
        var own = await catalog.SummarizeAsync(camera, ct);
        if (others is null || await others.SummarizeAsync(camera, ct) is not [_, ..] theirs)
            return own;

        // Overlaps are counted twice here, up to what a quarter of an hour can hold.
        const int Seconds = (int)(Catalog.QuarterUs / Us.Second);
        return own.Concat(theirs).GroupBy(quarter => quarter.StartUs).OrderBy(same => same.Key).Select(same => new QuarterHour
        {
            StartUs = same.Key,
            RecordedUs = Math.Min(
                same.Sum(each => each.RecordedUs),
                Math.Max(Catalog.QuarterUs, same.Max(each => each.RecordedUs))),
            MotionSeconds = Math.Min(same.Sum(each => each.MotionSeconds), Seconds),
            ObjectSeconds = Math.Min(same.Sum(each => each.ObjectSeconds), Seconds),
        });
    }

    private static List<UnavailableFootage> UnavailableIn(Findings theirs, List<Recording> files, long startUs, long endUs)
    {
        var covered = theirs.Away.Count == 0 ? [] : Interval.Union(files.Select(Interval.Of));
        return
        [
            .. theirs.Away.SelectMany(
                away => new Interval(Math.Max(away.Interval.StartUs, startUs), Math.Min(away.Interval.EndUs, endUs))
                    .Without(covered).Where(part => part.StartUs < part.EndUs),
                (away, part) => new UnavailableFootage { StartUs = part.StartUs, EndUs = part.EndUs, Recorder = away.Recorder })
                .OrderBy(each => each.StartUs),
        ];
    }

    private async Task<(List<Recording> Files, Findings Theirs)> GatherAsync(
        string camera, long startUs, long endUs, FindRequest wanted, CancellationToken ct)
    {
        if (others is null)
            return (await catalog.FindAsync(camera, startUs, endUs, ct), new());

        // The others first: a file that is being moved here leaves there only once it has arrived.
        wanted.Range = new() { Camera = camera, StartUs = startUs, EndUs = endUs };
        var theirs = await others.FindAsync(wanted, ct);
        var files = (await catalog.FindAsync(camera, startUs, endUs, ct)).Concat(theirs.Files).DistinctBy(file => file.Key);
        return ([.. files.OrderBy(file => file.StartUs).GroupBy(file => file.Key.Run).SelectMany(run => run)], theirs);
    }
}
