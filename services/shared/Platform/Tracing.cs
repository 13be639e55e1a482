using System.Diagnostics;

namespace Egret.Platform;

/// <summary>
/// The trace of a sighting, which passes between services in the <c>trace_parent</c> field of their messages.
/// Spans are null, and the field empty, unless traces are exported.
/// </summary>
public static class Tracing
{
    public static ActivitySource Source { get; } = new("Egret");

    /// <summary>Starts a span within the trace that a message carries, if it carries one.</summary>
    public static Activity? Continue(string name, ActivityKind kind, string traceParent) =>
        Source.HasListeners() && ActivityContext.TryParse(traceParent, null, isRemote: true, out var parent)
            ? Source.StartActivity(name, kind, parent)
            : null;

    /// <summary>The <c>trace_parent</c> of a message that this span causes.</summary>
    public static string AsParent(this Activity? span) => span is { Recorded: true, Id: { } id } ? id : "";
}
