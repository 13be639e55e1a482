using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Journal;

namespace Egret.Recorder.Retention;

/// <summary>
/// How many days a file is kept: the most that any second of it has a claim to. Infinity leaves it to the disk limit.
/// </summary>
internal static class RetentionRule
{
    // A run's first and last second are often not looked at.
    private const int ToleratedUnseenSeconds = 3;

    public static double ShortestDays(RecordConfig record) => Days(record.Continuous.Days);

    public static double DaysToKeep(RecordConfig record, Activity activity, long startUs, long endUs)
    {
        int Seconds(Func<ActivityMinute, long> kind) => activity.Seconds(kind, startUs, endUs);

        // Anything may have happened in footage that nobody looked at.
        var unseen = Seconds(minute => ~minute.Analysed) > ToleratedUnseenSeconds || Seconds(minute => minute.Analysed) == 0;
        var objects = Seconds(minute => minute.Objects) > 0;
        var motion = objects || Seconds(minute => minute.Motion) > 0;

        bool Claims(IncidentRecording incidents, Func<ActivityMinute, long> kind) =>
            incidents.Retain.Mode switch { RetainMode.Motion => motion, RetainMode.ActiveObjects => objects, _ => true }
            && activity.Seconds(
                kind,
                startUs - Microseconds.FromSeconds(incidents.PostCapture),
                endUs + Microseconds.FromSeconds(incidents.PreCapture)) > 0;

        return ((double[])
        [
            Days(record.Continuous.Days),
            unseen || motion ? Days(record.Motion.Days) : 0,
            unseen || Claims(record.Alerts, minute => minute.Alert) ? Days(record.Alerts.Retain.Days) : 0,
            Claims(record.Detections, minute => minute.Detection) ? Days(record.Detections.Retain.Days) : 0,
        ]).Max();
    }

    private static double Days(double? days) => days ?? double.PositiveInfinity;
}
