using Egret.Config;
using Egret.Contracts;

namespace Egret.Store.Retention;

/// <summary>Works out the limits that a config sets, and what each absent number of days becomes.</summary>
public static class ConfiguredLimits
{
    private const double Unlimited = double.PositiveInfinity;

    public static RetentionLimits OfFootage(EgretConfig config)
    {
        var limits = Of(config, FootageOf);
        if (config.Storage.MaxGb is { } most)
            limits.MaxGb = most;
        if (config.Storage.MinFreeGb is { } least)
            limits.MinFreeGb = least;
        return limits;
    }

    public static RetentionLimits OfPictures(EgretConfig config) => Of(config, camera => new()
    {
        PictureDays = camera.Snapshots.Retain.Default,
        PictureDaysByLabel = { camera.Snapshots.Retain.Objects.OrderBy(each => each.Key, StringComparer.Ordinal).ToDictionary() },
    });

    /// <summary>
    /// The days under which version 0.1 stored footage: absent ones and cameras outside the config had no limit, and what was
    /// never analysed counted as an alert with motion.
    /// </summary>
    public static RetentionLimits OfInheritedFootage(EgretConfig config)
    {
        var limits = Of(config, camera =>
        {
            var record = camera.Record;
            var (continuous, alerts) = (record.Continuous.Days ?? Unlimited, record.Alerts.Retain.Days ?? Unlimited);
            var motion = record.Motion.Days ?? continuous;
            return new()
            {
                ContinuousDays = continuous,
                MotionDays = motion,
                UnanalysedDays = Math.Max(motion, alerts),
                Detections = RuleOf(record.Detections, record.Detections.Retain.Days ?? Unlimited),
                Alerts = RuleOf(record.Alerts, alerts),
            };
        });
        limits.Others = FootageOf(new());
        return limits;
    }

    private static RetentionLimits Of(EgretConfig config, Func<CameraConfig, CameraRetention> read) => new()
    {
        Cameras =
        {
            config.Cameras.OrderBy(each => each.Key, StringComparer.Ordinal)
                .ToDictionary(each => each.Key, each => read(each.Value)),
        },
        Others = read(config.CameraDefaults),
    };

    private static CameraRetention FootageOf(CameraConfig camera)
    {
        var record = camera.Record;
        var (continuous, motion) = (record.Continuous.Days, record.Motion.Days);
        var (detections, alerts) = (record.Detections.Retain.Days, record.Alerts.Retain.Days);
        double?[] written = [continuous, motion, detections, alerts];
        var allDays = continuous ?? (written.Max() is null ? Unlimited : 0);
        var motionDays = Math.Max(allDays, motion ?? 0);

        // Left alone, a detection never outlives an alert.
        var alertDays = alerts ?? Math.Max(IncidentRetention.UsualDays, detections ?? 0);
        var detectionDays = detections ?? Math.Min(IncidentRetention.UsualDays, alertDays);

        // Footage that nobody looked at may hold whatever this camera looks for.
        var unanalysedDays = camera.Detect.Enabled ? written.Max() : camera.Motion.Enabled ? motionDays : allDays;
        var blindByChoice = !camera.Detect.Enabled && !camera.Motion.Enabled && continuous is not null;
        if (unanalysedDays == 0 && !blindByChoice)
            unanalysedDays = written.Max() > 0 ? written.Max() : alertDays;
        return new()
        {
            ContinuousDays = allDays,
            MotionDays = motionDays,
            UnanalysedDays = unanalysedDays ?? Unlimited,
            Detections = RuleOf(record.Detections, Math.Max(allDays, detectionDays)),
            Alerts = RuleOf(record.Alerts, Math.Max(allDays, alertDays)),
        };
    }

    private static IncidentRetentionRule RuleOf(IncidentRecording incidents, double days) => new()
    {
        Days = days,
        Parts = incidents.Retain.Mode switch
        {
            RetainMode.Motion => IncidentParts.Motion,
            RetainMode.ActiveObjects => IncidentParts.ActiveObjects,
            _ => IncidentParts.All,
        },
        PreCaptureSeconds = incidents.PreCapture,
        PostCaptureSeconds = incidents.PostCapture,
    };
}
