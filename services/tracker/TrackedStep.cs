using System.Diagnostics;
using System.Diagnostics.Metrics;
using Egret.Contracts;
using Egret.Events;
using Egret.Platform;

namespace Egret.Tracker;

/// <summary>Watches the handling of one observation: carries its trace on to the changes, and times the alerts.</summary>
internal readonly struct TrackedStep : IDisposable
{
    private static readonly Histogram<double> AlertDelay = new Meter("Egret.Tracker").CreateHistogram(
        "egret.tracker.alert_delay",
        "s",
        "From the frame that raised an alert until the alert was stored and published.",
        tags: null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.1, 0.25, 0.5, 1, 2, 5, 10, 30] });

    private readonly Observation? cause;
    private readonly Activity? span;

    /// <param name="cause">Null for a step that time alone brings about.</param>
    public TrackedStep(Observation? cause) =>
        (this.cause, span) = (cause, Tracing.Continue("track", ActivityKind.Consumer, cause?.TraceParent ?? ""));

    /// <summary>Returns the traceparent for the changes; empty unless traces are exported.</summary>
    public string Mark(Changes changes)
    {
        if (span is null)
            return "";
        span.SetTag("egret.camera", cause!.Camera);
        span.SetTag("egret.events", changes.Events.Select(change => change.After.Id).ToArray());
        span.SetTag("egret.alert", changes.Incidents.Any(RaisesAlert));
        return span.AsParent();
    }

    public void OnWritten(Changes changes, TimeProvider clock)
    {
        if (cause is not null && changes.Incidents.Count > 0 && changes.Incidents.Any(RaisesAlert))
        {
            AlertDelay.Record(
                Microseconds.ToSeconds(Math.Max(0, clock.NowUs() - cause.TimeUs)), Instruments.CameraTag(cause.Camera));
        }
    }

    public void Dispose() => span?.Dispose();

    private static bool RaisesAlert(IncidentChange change) =>
        change.After.Severity == Severity.Alert && (change.Kind == ChangeKind.New || change.Before.Severity != Severity.Alert);
}
