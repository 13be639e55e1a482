using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>Footage that comes at a steady rate, and is kept for the same days.</summary>
internal readonly record struct Inflow(double BytesPerDay, double Days);

/// <summary>What a camera has lately added to the recordings.</summary>
/// <param name="SampleDays">For how long it has been watched, up to a day.</param>
internal sealed record CameraInflows(List<Inflow> Inflows, double SampleDays);

/// <summary>How the recordings will grow and expire, if the cameras go on as in the last day.</summary>
/// <param name="Expiring">The bytes that are stored, by the hours that they have left.</param>
/// <param name="Cameras">Those that have been recorded for long enough to judge by.</param>
internal sealed record StorageOutlook(
    IReadOnlyDictionary<long, long> Expiring, IReadOnlyDictionary<string, CameraInflows> Cameras)
{
    public const long ShortestSampleUs = 10 * Us.Minute;

    public static StorageOutlook Of(RetentionState state, VolumeContents volume)
    {
        Dictionary<long, long> expiring = [];
        Dictionary<string, CameraInflows> cameras = [];
        foreach (var hours in volume.Hours.GroupBy(hour => hour.Key.Camera))
        {
            var (rule, earlier) = (state.InForce.For(hours.Key), state.Inherited?.Limits.For(hours.Key));
            Dictionary<double, long> recent = [];
            foreach (var file in hours.SelectMany(hour => hour.Files))
            {
                var (age, days) = (volume.Ages.DaysSince(file.EndUs), RetentionPolicy.DaysToKeep(rule, file));
                if (age is > -1 and < 1)
                    recent[days] = recent.GetValueOrDefault(days) + file.SizeBytes;
                if (file.StartUs < state.Inherited?.UntilUs)
                    days = Math.Max(days, RetentionPolicy.DaysToKeep(earlier!, file));
                if (double.IsFinite(days) && (long)Math.Ceiling(Math.Max(0, days - age) * 24) is var left)
                    expiring[left] = expiring.GetValueOrDefault(left) + file.SizeBytes;
            }

            // An hour with no files left still shows that the camera was recorded then.
            var sinceUs = hours.Min(hour => hour.Files is [var first, ..] ? first.StartUs : hour.Key.EndUs);
            var sampleDays = Math.Min(1, volume.Ages.DaysSince(sinceUs));
            // Of footage that is kept for less than the sample lasts, only that much is there to be counted.
            var inflows = recent.Where(each => each.Key > 0)
                .Select(each => new Inflow(each.Value / Math.Min(sampleDays, each.Key), each.Key));
            if (sampleDays * Us.Day >= ShortestSampleUs && recent.Count > 0)
                cameras[hours.Key] = new([.. inflows], sampleDays);
        }

        return new(expiring, cameras);
    }

    /// <summary>Null if the recordings never reach the limit.</summary>
    public static double? DaysUntil(
        long limitBytes, long usedBytes, IReadOnlyDictionary<long, long> expiring, List<Inflow> inflows)
    {
        // Between these moments the recordings grow at one rate. What expires within an hour is taken to go evenly.
        var moments = expiring.Keys.SelectMany(hours => (double[])[(hours - 1) / 24.0, hours / 24.0])
            .Concat(inflows.Select(inflow => inflow.Days)).Append(double.PositiveInfinity)
            .Where(day => day > 0).Distinct().Order();
        var (from, bytes) = (0.0, (double)usedBytes - expiring.GetValueOrDefault(0));
        foreach (var to in moments)
        {
            var perDay = inflows.Where(inflow => inflow.Days > from).Sum(inflow => inflow.BytesPerDay)
                - (24.0 * expiring.GetValueOrDefault((long)Math.Floor((from * 24) + 1e-6) + 1));
            if (perDay > 0 && from + (Math.Max(0, limitBytes - bytes) / perDay) is var full && full <= to)
                return full;
            if (double.IsFinite(to))
                (from, bytes) = (to, bytes + (perDay * (to - from)));
        }

        return null;
    }
}
