using System.Diagnostics;
using Egret.Contracts;
using Egret.Platform;

namespace Egret.Decoder;

/// <summary>The root of a sighting's trace: from the moment that a frame was taken until what it shows is published.</summary>
internal static class FrameTrace
{
    public static Activity? Begin(string camera, long frameUs)
    {
        if (!Tracing.Source.HasListeners())
            return null;
        var (taken, now) = (Microseconds.ToUtc(frameUs), DateTimeOffset.UtcNow);
        return Tracing.Source
            .StartActivity(ActivityKind.Producer, name: "frame", startTime: taken < now ? taken : now)
            ?.SetTag("egret.camera", camera)
            .AddEvent(new("decoded"));
    }

    /// <param name="detectorAsked">Most frames show nothing and go to no detector. They leave no trace.</param>
    public static void Conclude(this Activity span, Observation? observation, bool detectorAsked)
    {
        if (!detectorAsked && observation?.Sightings is null or [])
            span.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
        span.SetTag("egret.sightings", observation?.Sightings.Count ?? 0);
        observation?.TraceParent = span.AsParent();
    }
}
