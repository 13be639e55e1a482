using System.Data.Common;
using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Index;

/// <summary>What footage this recorder has: the index, with what it has yet to hear of.</summary>
internal sealed class Catalog(Volume volume, IndexReader index, RecentChanges changes, GapLog gapLog)
{
    public const long QuarterUs = 15 * Us.Minute;
    public const int MostGaps = 10_000;

    private long VolumeId => volume.FindId() ?? 0;

    /// <summary>In the order in which they play: run after run, even where a clock that was set back makes two overlap.</summary>
    public async Task<List<Recording>> FindAsync(string camera, long startUs, long endUs, CancellationToken ct)
    {
        var recent = changes.Of(camera);
        var indexed = await AskAsync(index.RecordingsAsync(VolumeId, camera, startUs, endUs, ct));
        return
        [
            .. indexed.Where(file => !recent.ContainsKey(file.Key))
                .Concat(recent.Values.OfType<Recording>().Where(file => file.Overlaps(startUs, endUs)))
                .OrderBy(file => file.StartUs)
                .GroupBy(file => file.Key.Run)
                .SelectMany(run => run),
        ];
    }

    /// <summary>Enough for every file that the range touches.</summary>
    public Task<Activity> ActivityAsync(string camera, long startUs, long endUs, CancellationToken ct) =>
        AskAsync(index.ActivityAsync(camera, startUs - RecordingKey.LongestUs, endUs + RecordingKey.LongestUs, ct));

    public async Task<IEnumerable<QuarterHour>> SummarizeAsync(string camera, CancellationToken ct)
    {
        // The index adds up the past by itself; from its first uncertain file on, files are looked at one by one.
        var recentUs = changes.Of(camera).Values.OfType<Recording>().Min(file => (long?)file.StartUs) ?? long.MaxValue;
        var recent = recentUs == long.MaxValue ? [] : await FindAsync(camera, recentUs, long.MaxValue, ct);
        var recorded = (await AskAsync(index.RecordedAsync(VolumeId, camera, QuarterUs, recentUs, ct)))
            .Concat(recent.Where(file => file.StartUs >= recentUs)
                .Select(file => (StartUs: Us.Floor(file.StartUs, QuarterUs), RecordedUs: file.EndUs - file.StartUs)));
        var activity = await AskAsync(index.ActivityAsync(camera, 0, long.MaxValue, ct));
        return recorded.GroupBy(part => part.StartUs).OrderBy(quarter => quarter.Key).Select(quarter => new QuarterHour
        {
            StartUs = quarter.Key,
            RecordedUs = quarter.Sum(part => part.RecordedUs),
            MotionSeconds = activity.Seconds(minute => minute.Motion, quarter.Key, quarter.Key + QuarterUs),
            ObjectSeconds = activity.Seconds(minute => minute.Objects, quarter.Key, quarter.Key + QuarterUs),
        });
    }

    public async Task<IEnumerable<GapInfo>> GapsAsync(string camera, long startUs, long endUs, CancellationToken ct)
    {
        var (ended, current) = gapLog.Find(camera)?.Recent() ?? ([], null);
        var gaps = (await AskAsync(index.GapsAsync(camera, startUs, endUs, ct))).Concat(ended);
        if (current is not null)
            gaps = gaps.Append(current with { EndUs = long.MaxValue });
        return gaps.Reverse().DistinctBy(gap => gap.StartUs)
            .Where(gap => gap.StartUs < endUs && gap.EndUs > Math.Max(startUs, gap.StartUs))
            .OrderBy(gap => gap.StartUs)
            .Take(MostGaps)
            .Select(gap => gap.EndUs == long.MaxValue
                ? new GapInfo { StartUs = gap.StartUs, Cause = gap.Cause, Reason = gap.Reason }
                : new GapInfo { StartUs = gap.StartUs, EndUs = gap.EndUs, Cause = gap.Cause, Reason = gap.Reason });
    }

    private static async Task<T> AskAsync<T>(Task<T> question)
    {
        try
        {
            return await question;
        }
        catch (Exception error) when (error is DbException or UserErrorException)
        {
            throw Refusal.Unavailable("The index of recordings cannot be read just now. Recording goes on; see Egret's log.");
        }
    }
}
