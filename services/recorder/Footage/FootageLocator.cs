using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Peers;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>What footage there is: this recorder's, and in a cluster the others' too.</summary>
internal sealed class FootageLocator(Catalog catalog, DamageCheck check, OtherRecorders? others = null)
{
    /// <summary>Whether other recorders may have footage of a camera that has left the config.</summary>
    public bool WasElsewhere(string camera) => others?.HaveHeld(camera) ?? false;

    /// <summary>The files that can be played, run after run, with any overlaps.</summary>
    public async Task<(List<Recording> Files, List<UnavailableFootage> Unavailable)> FindAsync(
        string camera, long startUs, long endUs, CancellationToken ct)
    {
        var (files, theirs) = await GatherAsync(camera, startUs, endUs, new() { PlayableOnly = true }, ct);
        return (files, UnavailableIn(theirs, files, startUs, endUs));
    }

    public async Task<IEnumerable<RecordingInfo>> ListAsync(FootageRange range, CancellationToken ct)
    {
        var (camera, startUs, endUs) = (range.Camera, range.StartUs, range.EndUs);
        var wanted = new FindRequest { WithActivity = true, PlayableOnly = range.PlayableOnly };
        var (files, theirs) = await GatherAsync(camera, startUs, endUs, wanted, ct);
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
            // A file that is damaged in the middle is still listed as covering its whole time.
            var parts = gap.Reason == DamageLog.PartlyUnreadable ? [whole] : whole.Without(covered);
            foreach (var part in parts.Where(part => part.StartUs < part.EndUs && part.Overlaps(startUs, endUs)))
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

    private static List<UnavailableFootage> UnavailableIn(PeerFootage theirs, List<Recording> files, long startUs, long endUs)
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

    private async Task<(List<Recording> Files, PeerFootage Theirs)> GatherAsync(
        string camera, long startUs, long endUs, FindRequest wanted, CancellationToken ct)
    {
        // The others first: a file that is being moved here leaves there only once it has arrived.
        wanted.Range = new() { Camera = camera, StartUs = startUs, EndUs = endUs };
        var theirs = others is null ? new() : await others.FindAsync(wanted, ct);
        var own = await catalog.FindAsync(camera, startUs, endUs, ct);
        var files = (wanted.PlayableOnly ? check.Playable(own) : own).Concat(theirs.Files);
        if (theirs.Files.Count > 0)
        {
            files = files.DistinctBy(file => file.Key).OrderBy(file => file.StartUs).GroupBy(file => file.Key.Run)
                .SelectMany(run => run);
        }

        return ([.. files.SelectMany(PlayableParts.PartsOf).Where(file => file.Overlaps(startUs, endUs))], theirs);
    }
}
