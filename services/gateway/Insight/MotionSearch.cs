using Egret.Contracts;
using Egret.Store.ObservationLog;

namespace Egret.Gateway.Insight;

internal sealed record MotionSpan(double StartTime, double EndTime);

internal static class MotionSearch
{
    private const int MostSpans = 5000;

    // Someone who pauses for a step is still one find.
    private const long BridgeUs = 2 * Microseconds.PerSecond;

    /// <summary>When something moved within a box, oldest first.</summary>
    public static async Task<List<MotionSpan>> FindAsync(
        IAsyncEnumerable<ObservationLogPage> pages, long afterUs, long beforeUs, Box box)
    {
        List<(long StartUs, long EndUs)> spans = [];
        await foreach (var page in pages)
        {
            foreach (var (timeUs, patch) in page.Patches())
            {
                var endUs = timeUs + Microseconds.PerSecond;
                if (endUs <= afterUs || timeUs >= beforeUs || !Overlap(patch, box))
                    continue;
                if (spans is [.., var last] && timeUs - last.EndUs <= BridgeUs)
                    spans[^1] = (last.StartUs, Math.Max(last.EndUs, endUs));
                else
                    spans.Add((timeUs, endUs));
            }

            if (spans.Count > MostSpans)
                break;
        }

        return [.. spans.Take(MostSpans).Select(span =>
            new MotionSpan(Microseconds.ToSeconds(span.StartUs), Microseconds.ToSeconds(span.EndUs)))];
    }

    private static bool Overlap(Box one, Box other) =>
        one.Left < other.Right && other.Left < one.Right && one.Top < other.Bottom && other.Top < one.Bottom;
}
