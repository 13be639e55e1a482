using System.Numerics;
using Egret.Contracts;

namespace Egret.Gateway.Playback;

internal sealed record Stretch(double StartTime, double EndTime);

internal sealed record TimelineIncident(
    string Id, double StartTime, double? EndTime, string? Severity, IEnumerable<string> Objects);

/// <summary>All that the history page draws for one camera.</summary>
/// <param name="Motion">Seconds with motion in each step, counted from <paramref name="StartTime"/>.</param>
internal sealed record Timeline(
    double StartTime,
    int Step,
    int[] Motion,
    IEnumerable<Stretch> Recorded,
    IEnumerable<GapJson> Gaps,
    IEnumerable<UnavailableJson> Unavailable,
    IEnumerable<TimelineIncident> Incidents)
{
    // A new run begins a frame or two after the last one ended.
    private const long SeamUs = Microseconds.PerSecond / 2;

    /// <param name="files">Oldest first.</param>
    public static IEnumerable<Stretch> StretchesOf(IEnumerable<RecordingInfo> files)
    {
        List<(long StartUs, long EndUs)> joined = [];
        foreach (var file in files)
        {
            if (joined is [.., var last] && file.StartUs - last.EndUs <= SeamUs)
                joined[^1] = (last.StartUs, Math.Max(last.EndUs, file.EndUs));
            else
                joined.Add((file.StartUs, file.EndUs));
        }

        return joined.Select(each => new Stretch(Microseconds.ToSeconds(each.StartUs), Microseconds.ToSeconds(each.EndUs)));
    }

    public static int[] MotionOf(IEnumerable<RecordingInfo> files, long firstSecond, int step, int steps)
    {
        // Two files can share a second, which must count once.
        Dictionary<long, ulong> minutes = [];
        foreach (var file in files)
        {
            foreach (var (index, seconds) in file.Motion.Index())
            {
                var minute = (file.StartUs / Microseconds.PerSecond / 60) + index;
                minutes[minute] = minutes.GetValueOrDefault(minute) | seconds;
            }
        }

        var motion = new int[steps];
        foreach (var (minute, seconds) in minutes)
        {
            for (var left = seconds; left != 0; left &= left - 1)
            {
                var offset = (minute * 60) + BitOperations.TrailingZeroCount(left) - firstSecond;
                if (offset >= 0 && offset / step < steps)
                    motion[offset / step]++;
            }
        }

        return motion;
    }
}
