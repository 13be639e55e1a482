using System.Text.Json;
using System.Text.Json.Serialization;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Events.Incidents;
using Egret.Tracker.Explaining;
using Egret.Tracker.Rules;
using Egret.Vision;
using Egret.Vision.Tracking;

namespace Egret.Tracker;

/// <summary>Observations in, events and incidents out. It reads no clock and does no I/O, so a replay gives the same.</summary>
public sealed class CameraTracker
{
    /// <summary>A camera that is away for less keeps its tracks, so that a reconnection raises no second alert.</summary>
    public static readonly TimeSpan LongestAbsence = TimeSpan.FromSeconds(20);

    /// <summary>What is at rest outlasts a restart that takes less.</summary>
    public static readonly TimeSpan LongestRestart = TimeSpan.FromMinutes(10);

    // How long a hidden object is still shown, where it should be.
    private const long CoastUs = 450_000;

    // Raised when a state that an earlier version saved would be misread.
    private const int StateVersion = 2;

    private static readonly JsonSerializerOptions StateJson = new()
    {
        IncludeFields = true,
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    private readonly TrackSet tracks = new();
    private readonly List<TrackedEvent> followed = [];
    private readonly IncidentGrouper incidents = new();
    private CameraRules? rules;
    private long timeUs;

    public CameraTracker()
    {
    }

    private CameraTracker(State saved)
    {
        (tracks, incidents, timeUs) = (new(saved.Tracks), new(saved.Incident), saved.TimeUs);
        followed = [.. tracks.Tracks.Zip(saved.Events, (track, each) => new TrackedEvent(track, each.Camera, each))];
    }

    /// <summary>The time of the last observation.</summary>
    public long TimeUs => timeUs;

    /// <summary>Whether nothing is being followed, and no incident is open.</summary>
    public bool IsIdle => followed.Count == 0 && !incidents.IsOpen;

    /// <summary>Whether it was restored after a restart, and has observed nothing since.</summary>
    public bool IsResuming { get; set; }

    /// <summary>The open events, by id.</summary>
    internal IEnumerable<(string Id, Track Track)> Open =>
        followed.Where(each => each.Told is not null).Select(each => (each.Told!.Id, each.Track));

    /// <summary>The reported objects as of the last observation.</summary>
    public Scene Scene { get; private set; } = new();

    /// <summary>Null if the state is not one that this version reads.</summary>
    public static CameraTracker? Restore(byte[] state)
    {
        try
        {
            return JsonSerializer.Deserialize<State>(state, StateJson) is { Version: StateVersion } saved ? new(saved) : null;
        }
        catch (Exception error) when (error is JsonException or Google.Protobuf.InvalidProtocolBufferException)
        {
            return null;
        }
    }

    /// <summary>All that it knows, so that a restored one goes on exactly as this one would.</summary>
    public byte[] Save() => JsonSerializer.SerializeToUtf8Bytes(
        new State(StateVersion, timeUs, tracks.Save(), [.. followed.Select(each => each.Save())], incidents.Save()), StateJson);

    /// <param name="camera">May differ from call to call; tracks carry on.</param>
    public Changes Observe(Observation observation, CameraConfig camera)
    {
        if (observation is { Interrupted: true } or { Width: <= 0 } or { Height: <= 0 })
        {
            Scene = new() { TimeUs = timeUs };
            return Changes.None;
        }

        var earlier = EndUnseen(observation.TimeUs, camera);
        (timeUs, IsResuming) = (observation.TimeUs, false);
        if (rules is null || !ReferenceEquals(rules.Camera, camera) || rules.Size != (observation.Width, observation.Height))
            rules = new(camera, observation.Width, observation.Height);
        var (admitted, refused) = rules.Admit(observation);
        tracks.Step(admitted, [.. observation.Examined.Select(Rect.From)], timeUs, rules, refused);

        var ended = EndGone();
        followed.AddRange([
            .. tracks.Tracks.Except(followed.Select(each => each.Track)).Select(track => new TrackedEvent(track, camera.Name)),
        ]);
        List<EventChange> events =
        [
            .. earlier.Events,
            .. ended,
            .. followed.Select(each => each.Observe(timeUs, rules)).OfType<EventChange>(),
        ];
        Scene = new() { TimeUs = timeUs, Objects = { followed.Select(InScene).OfType<SceneObject>() } };
        var seen = followed.Where(each => each is { Told: not null, Track.Misses: 0 })
            .Select(each => new SeenEvent(each.Told!, each.HasAlerted));
        return new(events, [.. earlier.Incidents, .. incidents.Observe(seen, timeUs, camera.Review)]);
    }

    /// <summary>What became of each sighting of the observation that was observed last.</summary>
    public IReadOnlyList<Note> Explain(Observation observation) => rules is null || observation.Sightings.Count == 0
        ? []
        : [.. observation.Sightings.Select(new SightingExplainer(rules, followed, incidents.Raiser, timeUs).Explain)
            .OfType<Note>()];

    /// <summary>Ends what does not outlast seeing nothing from the last observation until this time.</summary>
    public Changes EndUnseen(long untilUs, CameraConfig camera)
    {
        var absence = TimeSpan.FromMicroseconds(untilUs - timeUs);
        // With detection switched off, nothing that stands still would ever be missed.
        if (camera.Detect.Enabled && absence.Duration() <= LongestAbsence)
            return Changes.None;
        if (!camera.Detect.Enabled || !IsResuming || absence < TimeSpan.Zero || absence > LongestRestart)
            return Finish();
        tracks.KeepResting();
        return new(EndGone(), [.. incidents.Observe([], untilUs, camera.Review)]);
    }

    /// <summary>Ends whatever is open.</summary>
    public Changes Finish()
    {
        List<EventChange> events = [.. followed.Select(each => each.End()).OfType<EventChange>()];
        followed.Clear();
        tracks.Clear();
        Scene = new() { TimeUs = timeUs };
        return new(events, incidents.End() is { } ended ? [ended] : []);
    }

    private List<EventChange> EndGone()
    {
        var gone = followed.FindAll(each => !tracks.Tracks.Contains(each.Track));
        followed.RemoveAll(gone.Contains);
        return [.. gone.Select(each => each.End()).OfType<EventChange>()];
    }

    private SceneObject? InScene(TrackedEvent tracked)
    {
        var track = tracked.Track;
        var shown = track.Misses == 0 || (timeUs - track.FirstMissUs < CoastUs && track.Box.ShareIn(Rect.Whole) > 0.95);
        return tracked.Told is not { } told || !shown ? null : new()
        {
            EventId = told.Id,
            Label = told.Label,
            Score = track.Score,
            Box = track.Box.Intersect(Rect.Whole).ToBox(),
            Stationary = told.Stationary,
            Zones = { told.CurrentZones },
        };
    }

    /// <param name="Events">One for each track, in the same order.</param>
    private sealed record State(
        int Version,
        long TimeUs,
        TrackSet.State Tracks,
        [property: JsonPropertyName("Visits")] TrackedEvent.State[] Events,
        IncidentGrouper.State Incident);
}
