using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Retention;

/// <summary>Arithmetic on <see cref="RetentionLimits"/>.</summary>
internal static class Limits
{
    public const double Gigabyte = 1e9;

    public static CameraRetention For(this RetentionLimits limits, string camera) =>
        limits.Cameras.TryGetValue(camera, out var own) ? own : limits.Others;

    public static double PictureDaysFor(this CameraRetention rule, string label) =>
        rule.PictureDaysByLabel.TryGetValue(label, out var days) ? days : rule.PictureDays;

    public static long UsualReserveBytes(DiskSpace space) => (long)Math.Min(space.TotalBytes * 0.05, 5 * Gigabyte);

    /// <summary>No deleting could satisfy such a setting, so it is ignored.</summary>
    public static bool ReserveIsImpossible(this RetentionLimits limits, DiskSpace space) =>
        limits.HasMinFreeGb && limits.MinFreeGb * Gigabyte >= space.TotalBytes;

    /// <summary>How much of the disk is to be left free.</summary>
    public static long ReserveBytes(this RetentionLimits limits, DiskSpace space) =>
        limits.HasMinFreeGb && !limits.ReserveIsImpossible(space)
            ? (long)(limits.MinFreeGb * Gigabyte)
            : UsualReserveBytes(space);

    /// <summary>With less than this free, the disk is really full, and room is made whatever is held.</summary>
    public static long LeastFreeBytes(this RetentionLimits limits, DiskSpace space) =>
        Math.Min(limits.ReserveBytes(space) / 4, (long)(Gigabyte / 2));

    public static long MaxBytes(this RetentionLimits limits) => limits.HasMaxGb ? (long)(limits.MaxGb * Gigabyte) : long.MaxValue;

    /// <summary>Whether any footage is deleted for its age.</summary>
    public static bool HasDays(this RetentionLimits limits) =>
        limits.Cameras.Values.Append(limits.Others).Any(rule => double.IsFinite(rule.ContinuousDays));

    /// <summary>Limits that keep whatever either of the two keeps. They equal the second if that keeps no less.</summary>
    public static RetentionLimits Lenient(RetentionLimits first, RetentionLimits second, DiskSpace space)
    {
        var both = new RetentionLimits { Others = Lenient(first.Others, second.Others) };
        foreach (var camera in first.Cameras.Keys.Union(second.Cameras.Keys).Order(StringComparer.Ordinal))
            both.Cameras[camera] = Lenient(first.For(camera), second.For(camera));
        if (first.HasMaxGb && second.HasMaxGb)
            both.MaxGb = Math.Max(first.MaxGb, second.MaxGb);
        if ((first.ReserveBytes(space) < second.ReserveBytes(space) ? first : second) is { HasMinFreeGb: true } smaller)
            both.MinFreeGb = smaller.MinFreeGb;
        return both;
    }

    private static CameraRetention Lenient(CameraRetention first, CameraRetention second)
    {
        var both = new CameraRetention
        {
            ContinuousDays = Math.Max(first.ContinuousDays, second.ContinuousDays),
            MotionDays = Math.Max(first.MotionDays, second.MotionDays),
            UnanalysedDays = Math.Max(first.UnanalysedDays, second.UnanalysedDays),
            Detections = Lenient(first.Detections, second.Detections),
            Alerts = Lenient(first.Alerts, second.Alerts),
            PictureDays = Math.Max(first.PictureDays, second.PictureDays),
        };
        foreach (var label in first.PictureDaysByLabel.Keys.Union(second.PictureDaysByLabel.Keys))
        {
            var days = Math.Max(first.PictureDaysFor(label), second.PictureDaysFor(label));
            if (days != both.PictureDays || second.PictureDaysByLabel.ContainsKey(label))
                both.PictureDaysByLabel[label] = days;
        }

        return both;
    }

    // Limits on pictures have none of these.
    private static IncidentRetentionRule? Lenient(IncidentRetentionRule? first, IncidentRetentionRule? second) =>
        first is null || second is null ? null : new()
        {
            Days = Math.Max(first.Days, second.Days),
            Parts = first.Parts < second.Parts ? first.Parts : second.Parts,
            PreCaptureSeconds = Math.Max(first.PreCaptureSeconds, second.PreCaptureSeconds),
            PostCaptureSeconds = Math.Max(first.PostCaptureSeconds, second.PostCaptureSeconds),
        };
}
