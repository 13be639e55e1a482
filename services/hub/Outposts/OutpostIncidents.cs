using Egret.Contracts;
using Egret.Hub.Nodes;
using Egret.ImageZmq;

namespace Egret.Hub.Outposts;

/// <summary>
/// The outposts' incidents that are not yet wholly stored. Their times are the hub's, as are those of the published pictures:
/// an outpost's own have no time zone, and older ones send none.
/// </summary>
internal sealed class OutpostIncidents(NodeRegistry registry, ViewPictureBuffer pictures)
{
    private const int MostOfView = 50;

    // A subscription can lose an end.
    private const long LongestPauseUs = 60 * Microseconds.PerSecond;
    private const long LongestUs = 3600 * Microseconds.PerSecond;

    private readonly List<OutpostIncident> incidents = [];

    /// <summary>Held while an incident is read.</summary>
    public Lock Gate { get; } = new();

    public void Take(string node, OutpostEvent line, long timeUs)
    {
        var view = SafeNames.IdOf(node, line.View);
        if (line.Step == OutpostStep.Track && OutpostIncident.Classify(line.Class).Label != OutpostIncident.Unclassified)
            registry.MarkTracked(node, line.View);
        lock (Gate)
        {
            var open = incidents.Find(each => each.View == view && !each.HasEnded);
            if (open?.Id != line.Id)
            {
                if (line.Step == OutpostStep.End || incidents.Count(each => each.View == view) >= MostOfView)
                    return;
                open?.HasEnded = true;
                incidents.Add(open = new(view, line.Id, timeUs));
                open.Size = ViewPictureBuffer.SizeOf(pictures.Newest(view).Picture is { } picture ? picture.Jpeg.Span : [])
                    ?? open.Size;
            }

            open.Take(line, timeUs);
        }
    }

    public List<OutpostIncident> List(long nowUs)
    {
        lock (Gate)
        {
            foreach (var incident in incidents)
                incident.HasEnded |= nowUs - incident.LastUs > LongestPauseUs || nowUs - incident.StartUs > LongestUs;
            return [.. incidents];
        }
    }

    public void Remove(OutpostIncident incident)
    {
        lock (Gate)
            incidents.Remove(incident);
    }
}
