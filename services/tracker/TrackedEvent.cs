using Egret.Contracts;
using Egret.Store.Events;
using Egret.Tracker.Rules;
using Egret.Vision;
using Egret.Vision.Tracking;
using Google.Protobuf;

namespace Egret.Tracker;

/// <summary>A track as people hear of it: its zones, its best moment, and the changes worth telling.</summary>
internal sealed class TrackedEvent(Track track, string camera, TrackedEvent.State? saved = null)
{
    // Each new best moment costs a JPEG, so it must be clearly better, and not come at once.
    private const float ClearlyBetter = 1.25f;
    private const long BestEveryUs = 2_500_000;

    // After a crash, an event ends at its last update.
    private const long UpdateEveryUs = 10_000_000;

    private readonly Dictionary<string, ZoneStay> stays = saved?.Stays ?? [];
    private readonly List<string> entered = saved?.Entered ?? [];
    private List<string> current = saved?.Current ?? [];
    private float bestQuality = saved?.BestQuality ?? 0;
    private float topScore = saved?.TopScore ?? 0;
    private long presentUs = saved?.PresentUs ?? 0;

    // How many zones it had entered when it last stood still after its alert.
    private int? zonesAtRest = saved?.ZonesAtRest;

    /// <summary>As last told; null until it is reported.</summary>
    public Event? Told { get; private set; } = saved?.Told is { } told ? Event.Parser.ParseFrom(told) : null;

    public Track Track => track;

    /// <summary>
    /// Whether it has alerted, stood still, and gone nowhere new since. A vehicle never is: that it drives off is news.
    /// </summary>
    public bool HasAlerted =>
        zonesAtRest == entered.Count && LabelFamilies.Of(track.Label) is not (LabelFamilies.Vehicle or LabelFamilies.Cycle);

    public ZoneStay StayIn(string zone) => stays.GetValueOrDefault(zone);

    public EventChange? Observe(long timeUs, CameraRules rules)
    {
        FollowZones(timeUs, rules);
        if (!track.Reported)
            return null;

        var now = Told?.Clone()
            ?? new()
            {
                Id = EventIds.From(
                    track.FirstUs,
                    FormattableString.Invariant(
                        $"{camera}/{track.First.Label}/{track.FirstUs}/{track.First.Box.Left}/{track.First.Box.Top}")),
                Camera = camera,
                Source = EventSource.Tracker,
                StartUs = track.FirstUs,
            };
        (now.Label, topScore) = (track.Label, now.Label == track.Label ? topScore : 0);
        now.Zones.AddRange(entered.Skip(now.Zones.Count));
        now.CurrentZones.Clear();
        now.CurrentZones.AddRange(current);
        now.Stationary =
            (track.Misses == 0 ? timeUs : track.SeenUs) - track.MovedUs >= rules.StationaryAfterUs
            || (now.Stationary && track.IsAtRest);
        now.Severity = (Severity)Math.Max((int)now.Severity, (int)rules.SeverityOf(track.Label, entered));
        zonesAtRest = now is { Stationary: true, Severity: Severity.Alert } ? entered.Count : zonesAtRest;
        now.HasClip |= rules.Camera.Record.Enabled;
        (now.FrameWidth, now.FrameHeight) = rules.Size;
        if (track.SeenUs == timeUs)
            ChooseBest(now, timeUs, rules);

        topScore = Math.Max(topScore, track.MedianScore);
        return now.Equals(Told) && track.SeenUs - Told.Latest.TimeUs < UpdateEveryUs
            ? null
            : Tell(Told is null ? ChangeKind.New : ChangeKind.Update, now);
    }

    public EventChange? End()
    {
        if (Told?.Clone() is not { } last)
            return null;
        // Something that stood unexamined was there until it was first missed.
        last.EndUs = track.IsAtRest ? Math.Max(track.SeenUs, presentUs) : track.SeenUs;
        last.CurrentZones.Clear();
        return Tell(ChangeKind.End, last);
    }

    public State Save() =>
        new(camera, stays, entered, current, bestQuality, topScore, presentUs, Told?.ToByteArray(), zonesAtRest);

    private EventChange Tell(ChangeKind kind, Event now)
    {
        (now.Latest, now.TopScore) = (Pose(), topScore);
        var change = new EventChange { Kind = kind, Before = Told ?? now, After = now };
        Told = now;
        return change;
    }

    private void FollowZones(long timeUs, CameraRules rules)
    {
        // While it is missing nothing is known, and loitering does not run on.
        if (track.Misses > 0)
            return;
        presentUs = timeUs;
        foreach (var (name, zone) in rules.Camera.Zones)
            stays[name] = stays.GetValueOrDefault(name).Observe(rules.IsInside(zone, track), timeUs, zone);
        current = [.. rules.Camera.Zones.Where(zone => stays[zone.Key].HasEntered(timeUs, zone.Value)).Select(zone => zone.Key)];
        entered.AddRange([.. current.Except(entered)]);
    }

    private void ChooseBest(Event now, long timeUs, CameraRules rules)
    {
        // Sure, near, and not cut by the edge of the picture.
        var (box, sureness) = (track.Last.Box, Math.Max(track.Last.Carried ? 0 : track.Last.Score, 0.3f));
        var quality = sureness * MathF.Pow(box.Area, 0.25f) * (box.IsAtEdge ? 0.6f : 1);
        var startsSnapshot = !now.HasSnapshot && rules.KeepsSnapshot(entered);
        if (now.Best is null
            || startsSnapshot
            || (quality > bestQuality * ClearlyBetter && timeUs - now.Best.TimeUs >= BestEveryUs))
        {
            (now.Best, bestQuality, now.HasSnapshot) = (Pose(), quality, now.HasSnapshot || startsSnapshot);
        }
    }

    private Pose Pose() =>
        new()
        {
            TimeUs = track.SeenUs,
            Box = track.Last.Box.ToBox(),
            Score = track.Score,
            Region = track.Last.Region.ToBox(),
        };

    internal sealed record State(
        string Camera, Dictionary<string, ZoneStay> Stays, List<string> Entered, List<string> Current, float BestQuality,
        float TopScore, long PresentUs, byte[]? Told, int? ZonesAtRest);
}
