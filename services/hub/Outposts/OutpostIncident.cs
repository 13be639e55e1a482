using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.ImageZmq;
using Egret.Store.Events;
using Egret.Vision;

namespace Egret.Hub.Outposts;

/// <summary>
/// What an outpost calls an event, from its start to its end. For Egret it is an incident, with an event for each object.
/// It reads no clock and does no I/O.
/// </summary>
internal sealed class OutpostIncident(string view, string id, long startUs)
{
    public const string Unclassified = "motion";

    private const int MostObjects = 32;
    private const int MostPoses = 200;

    private readonly Dictionary<string, Track> tracks = [];

    public string View => view;

    public string Id => id;

    public string IncidentId => EventIds.From(StartUs, $"{view}/{id}");

    public long StartUs { get; } = startUs;

    public long LastUs { get; private set; } = startUs;

    public bool HasEnded { get; set; }

    /// <summary>The size that its boxes are measured in. The default is the one in the outpost's manual.</summary>
    public (int Width, int Height) Size { get; set; } = (640, 480);

    /// <summary>Reads "person" and "person: 0.9731".</summary>
    public static (string Label, float Score) Classify(string text)
    {
        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        var scored = float.TryParse(parts.ElementAtOrDefault(1), CultureInfo.InvariantCulture, out var score);
        return (
            parts[0] is "" ? Unclassified : SafeNames.IdOf(parts[0].ToLowerInvariant().Replace(' ', '_')),
            scored && score is >= 0 and <= 1 ? score : 0);
    }

    public void Take(OutpostEvent line, long timeUs)
    {
        (LastUs, Size, HasEnded) = (timeUs, line.CameraSize ?? Size, line.Step == OutpostStep.End);
        if (line.Step != OutpostStep.Track || (tracks.Count == MostObjects && !tracks.ContainsKey(line.ObjectId)))
            return;
        var (label, score) = Classify(line.Class);
        var box = new Rect(line.Box.Left, line.Box.Top, line.Box.Right, line.Box.Bottom)
            .Scale(1f / Size.Width, 1f / Size.Height).Intersect(Rect.Whole);
        var track = tracks.TryGetValue(line.ObjectId, out var known) ? known : tracks[line.ObjectId] = new();
        track.Add(label, new() { TimeUs = timeUs, Score = score, Box = (box.Area > 0 ? box : Rect.Whole).ToBox() });
    }

    /// <summary>As things stand. One in which nothing was tracked has one event of motion, once it has ended.</summary>
    public List<Event> Events(CameraConfig camera)
    {
        if (HasEnded && tracks.Count == 0)
        {
            (tracks[""] = new()).Add(Unclassified, new() { TimeUs = StartUs, Box = Rect.Whole.ToBox() });
            tracks[""].Add(Unclassified, new() { TimeUs = LastUs, Box = Rect.Whole.ToBox() });
        }

        return [.. tracks.Select(each => EventOf(each.Key, each.Value, camera))];
    }

    private Event EventOf(string objectId, Track track, CameraConfig camera)
    {
        var size = camera.Detect.SizeFor(Size.Width, Size.Height);
        var outlines = camera.Zones.Where(zone => zone.Value.Objects.Count == 0 || zone.Value.Objects.Contains(track.Label))
            .Select(zone => (zone.Key, Outline: new Outline(zone.Value.Coordinates.ToFractions(size.Width, size.Height))))
            .ToList();
        IEnumerable<string> ZonesAt(Pose pose) =>
            outlines.Where(zone => zone.Outline.Contains(Rect.From(pose.Box).BottomCentre)).Select(zone => zone.Key);
        var zones = track.Path.SelectMany(ZonesAt).Distinct().ToList();
        var evt = new Event
        {
            Id = EventIds.From(track.Path[0].TimeUs, $"{view}/{id}/{objectId}"),
            Camera = camera.Name,
            Source = EventSource.Outpost,
            Label = track.Label,
            StartUs = track.Path[0].TimeUs,
            TopScore = track.TopScore,
            Zones = { zones },
            CurrentZones = { HasEnded ? [] : ZonesAt(track.Path[^1]) },
            Latest = track.Path[^1],
            Best = track.Path.MaxBy(pose => (pose.Score + 0.1f) * Rect.From(pose.Box).Area),
            HasClip = camera.Record.Enabled,
            HasSnapshot = camera.Snapshots.Enabled,
            FrameWidth = size.Width,
            FrameHeight = size.Height,
            Severity = Severities.Of(camera.Review, track.Label, zones),
            Outpost = new() { Id = id, Path = { track.Path } },
        };
        if (HasEnded)
            evt.EndUs = evt.Latest.TimeUs;
        return evt;
    }

    private sealed class Track
    {
        public string Label { get; private set; } = Unclassified;

        public float TopScore { get; private set; }

        public List<Pose> Path { get; private set; } = [];

        public void Add(string label, Pose pose)
        {
            if (label != Unclassified && (Label == Unclassified || pose.Score > TopScore))
                Label = label;
            TopScore = Math.Max(TopScore, pose.Score);
            if (Path.Count == MostPoses)
                Path = [.. Path.Where((_, index) => index % 2 == 0)];
            Path.Add(pose);
        }
    }
}
