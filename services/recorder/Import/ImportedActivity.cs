using Egret.Contracts;
using Egret.Recorder.Journal;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Import;

/// <summary>What Frigate knew of each second, in the form that retention and the timeline go by.</summary>
internal sealed class ImportedActivity
{
    private const long LongestUs = Us.Day;

    private readonly Dictionary<(string Camera, long StartUs), ActivityMinute> incidents = [];

    public void Note(string camera, long startUs, long endUs, Severity severity)
    {
        foreach (var (minuteUs, seconds) in Activity.Cover(startUs, Math.Clamp(endUs, startUs + 1, startUs + LongestUs)))
        {
            ActivityMinute minute = severity == Severity.Alert
                ? new(minuteUs, Alert: seconds)
                : new(minuteUs, Detection: seconds);
            incidents[(camera, minuteUs)] = incidents.GetValueOrDefault((camera, minuteUs))?.With(minute) ?? minute;
        }
    }

    /// <summary>Frigate counts motion and objects by segment, so each second of a segment gets its verdict.</summary>
    public IEnumerable<ActivityMinute> Of(string camera, FrigateSegment segment, long startUs, long endUs) =>
        Activity.Cover(startUs, endUs).Select(part => new ActivityMinute(
                part.StartUs,
                Analysed: segment.Motion is null ? 0 : part.Seconds,
                Motion: segment.Motion > 0 ? part.Seconds : 0,
                Objects: segment.Objects > 0 ? part.Seconds : 0)
            .With(incidents.GetValueOrDefault((camera, part.StartUs)) ?? new(part.StartUs)));
}
