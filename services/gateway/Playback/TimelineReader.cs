using Egret.Contracts;
using Egret.Platform.Rpc;
using Egret.Store.Events;

namespace Egret.Gateway.Playback;

internal sealed class TimelineReader(FootageService.FootageServiceClient footage, IncidentStore incidentStore)
{
    public const int MostSteps = 2000;
    private const int MostIncidents = 5000;

    // Without a bound on the start, the database would read every older incident.
    private const long LongestIncidentUs = 24 * 3600 * Microseconds.PerSecond;

    /// <param name="step">Seconds. It is raised if it would give too many.</param>
    public async Task<Timeline> ReadAsync(FootageRange range, int step, CancellationToken ct)
    {
        var files = await footage.RecordingsAsync(range, new(cancellationToken: ct));
        var missing = await footage.ListGapsAsync(range, cancellationToken: ct);
        var overlapping = new IncidentQuery
        {
            Cameras = [range.Camera],
            LastedUntilUs = range.StartUs,
            StartedBeforeUs = range.EndUs,
            Limit = MostIncidents,
        };
        var recent = await incidentStore.ListAsync(overlapping with { StartedAfterUs = range.StartUs - LongestIncidentUs }, ct);
        var open = await incidentStore.ListAsync(overlapping with { Cameras = [], Open = true }, ct);

        var firstSecond = range.StartUs / Microseconds.PerSecond;
        var seconds = Microseconds.ToSeconds(range.EndUs) - firstSecond;
        step = Math.Max(step, (int)Math.Ceiling(seconds / MostSteps));
        return new(
            firstSecond,
            step,
            Timeline.MotionOf(files, firstSecond, step, (int)Math.Ceiling(seconds / step)),
            Timeline.StretchesOf(files),
            missing.Gaps.Select(GapJson.Of),
            missing.Unavailable.Select(UnavailableJson.Of),
            recent.UnionBy(open.Where(each => each.Camera == range.Camera), each => each.Id)
                .OrderBy(each => each.StartUs)
                .Select(each => new TimelineIncident(
                    each.Id,
                    Microseconds.ToSeconds(each.StartUs),
                    each.HasEndUs ? Microseconds.ToSeconds(each.EndUs) : null,
                    EventJson.NameOf(each.Severity),
                    each.Labels)));
    }
}
