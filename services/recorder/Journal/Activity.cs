using System.Numerics;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Journal;

/// <summary>What went on in one minute: bit N of each field stands for second N. Two accounts of a minute add up.</summary>
/// <param name="Objects">A tracked object was moving.</param>
internal sealed record ActivityMinute(
    long StartUs, long Analysed = 0, long Motion = 0, long Objects = 0, long Alert = 0, long Detection = 0)
{
    public ActivityMinute With(ActivityMinute other) => new(
        StartUs,
        Analysed | other.Analysed,
        Motion | other.Motion,
        Objects | other.Objects,
        Alert | other.Alert,
        Detection | other.Detection);
}

/// <summary>Minutes of one camera's activity, asked about by time.</summary>
internal sealed class Activity(IEnumerable<ActivityMinute> minutes)
{
    private readonly Dictionary<long, ActivityMinute> byStart = minutes.ToDictionary(minute => minute.StartUs);

    public IEnumerable<ActivityMinute> Minutes => byStart.Values;

    /// <summary>Adds up several accounts of the same minutes.</summary>
    public static Activity Of(IEnumerable<ActivityMinute> accounts) =>
        new(accounts.GroupBy(minute => minute.StartUs, (_, same) => same.Aggregate((all, next) => all.With(next))));

    /// <summary>Each minute that a span touches, with a bit for each second that it touches.</summary>
    public static IEnumerable<(long StartUs, long Seconds)> Cover(long startUs, long endUs)
    {
        for (var minute = Us.Floor(startUs, Us.Minute); minute < endUs; minute += Us.Minute)
        {
            var first = (int)(Math.Max(startUs - minute, 0) / Us.Second);
            var last = (int)((Math.Min(endUs - minute, Us.Minute) - 1) / Us.Second);
            yield return (minute, (2L << last) - (1L << first));
        }
    }

    /// <summary>For each minute that a span touches, the span's seconds that are of this kind.</summary>
    public IEnumerable<ulong> Bits(Func<ActivityMinute, long> kind, long startUs, long endUs) => Cover(startUs, endUs)
        .Select(part => (ulong)(kind(byStart.GetValueOrDefault(part.StartUs) ?? new(part.StartUs)) & part.Seconds));

    public int Seconds(Func<ActivityMinute, long> kind, long startUs, long endUs) =>
        Bits(kind, startUs, endUs).Sum(BitOperations.PopCount);
}
