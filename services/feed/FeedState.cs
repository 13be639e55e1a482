using Egret.Config;
using Egret.Contracts;
using Egret.Mqtt;
using Egret.Store.Events;
using Egret.Store.Nodes;
using Egret.Store.Switches;
using Severity = Egret.Contracts.Severity;

namespace Egret.Feed;

/// <summary>Facts in, Frigate's topics out. A state is told only when it changes. It reads no clock and does no I/O.</summary>
/// <param name="suspendedUntil">For a camera, in seconds since 1970; 0 if it is not.</param>
internal sealed class FeedState(EgretConfig config, Func<string, long> suspendedUntil, Action<FeedMessage> tell)
{
    private readonly OrderedDictionary<string, FeedMessage> states = [];
    private readonly Dictionary<string, Event> events = [];
    private readonly Dictionary<string, Incident> incidents = [];
    private readonly Dictionary<string, long> movedUs = [];

    // What has changed since the last sync began, with each event's revision.
    private readonly Dictionary<string, long> heard = [];
    private HashSet<string>? restated;
    private RecorderStatus recorder = new();
    private NodeList nodes = new();
    private bool early = true;

    public IEnumerable<FeedMessage> States => states.Values;

    public void Note(EventChange change)
    {
        // As in Frigate, a manual event shows under reviews alone, and nothing is told of an event after its end.
        var evt = change.After;
        if (evt.Source == EventSource.Manual
            || (change.Kind == ChangeKind.Update && (evt.HasEndUs || evt.Revision < heard.GetValueOrDefault(evt.Id))))
        {
            return;
        }

        (heard[evt.Id], events[evt.Id]) = (evt.Revision, evt);
        if (evt.HasEndUs)
            events.Remove(evt.Id);
        if (FeedJson.Of(change) is { } payload)
            tell(new("events", payload));
        foreach (var place in config.Cameras.GetValueOrDefault(evt.Camera) is { } camera ? CountedPlaces.Of(camera) : [])
            Count(place);
    }

    public void Note(IncidentChange change)
    {
        var incident = change.After;
        (heard[incident.Id], incidents[incident.Id]) = (0, incident);
        if (incident.HasEndUs)
            incidents.Remove(incident.Id);
        ReviewItem Describe(Incident each) => ReviewItem.Of(each, change.SubLabels);
        tell(new("reviews", FeedJson.Of(change.Kind, Describe(change.Before), Describe(incident))));
        if (config.Cameras.ContainsKey(incident.Camera))
            StateReview(incident.Camera);
    }

    public void Note(NodeEvent told) => tell(new($"{CountedPlaces.Nodes}/events", FeedJson.Write(NodeEventItem.Of(told))));

    public void Note(NodeList list)
    {
        var lostOne = nodes.Nodes.Select(node => node.Id).Except(list.Nodes.Select(node => node.Id)).Any();
        nodes = list;
        if (lostOne)
            Restate(config);
        else
            StateNodes();
    }

    public void NoteMotion(string camera, long nowUs)
    {
        movedUs[camera] = nowUs;
        if (config.Cameras.ContainsKey(camera))
            Set($"{camera}/motion", "ON", Lifetime.State);
    }

    /// <param name="status">Null if the recorder does not answer.</param>
    /// <param name="isEarly">Whether cameras may still be connecting, so that none is called offline yet.</param>
    public void Note(RecorderStatus? status, bool isEarly)
    {
        (recorder, early) = (status ?? new(), isEarly);
        foreach (var camera in config.Cameras.Values)
            StateInputs(camera);
    }

    public void Tick(long nowUs)
    {
        foreach (var (name, sinceUs) in movedUs.ToList())
        {
            var camera = config.Cameras.GetValueOrDefault(name);
            // Motion is reported frame by frame, so even a delay of 0 must bridge a few frames.
            if (camera is { Enabled: true, Motion.Enabled: true }
                && nowUs - sinceUs < Microseconds.FromSeconds(Math.Max(1, camera.Motion.MqttOffDelay)))
            {
                continue;
            }

            movedUs.Remove(name);
            if (camera is not null)
                Set($"{name}/motion", "OFF", Lifetime.State);
        }
    }

    /// <summary>Call it before reading what <see cref="Sync"/> is given: what is heard meanwhile is newer.</summary>
    public void BeginSync() => heard.Clear();

    /// <summary>Takes the database's word for what is open, since a watcher of the bus can miss things.</summary>
    public void Sync(IEnumerable<Event> openEvents, IEnumerable<Incident> openIncidents)
    {
        Replace(events, openEvents.Where(evt => evt.Source != EventSource.Manual).ToDictionary(evt => evt.Id));
        Replace(incidents, openIncidents.ToDictionary(incident => incident.Id));
    }

    /// <summary>Works out every state, and ends those that the config no longer has.</summary>
    public void Restate(EgretConfig next)
    {
        (config, restated) = (next, []);
        Set("notifications/state", OnOff(config.Notifications.Enabled), Lifetime.Retained);
        foreach (var (name, camera) in config.Cameras)
        {
            foreach (var which in Switch.Public)
            {
                var value = which.Read(camera);
                Set($"{name}/{which.Name}/state", which.IsFlag ? OnOff(value != 0) : value, Lifetime.Retained);
            }

            Set($"{name}/notifications/suspended", suspendedUntil(name), Lifetime.Retained);
            Set($"{name}/motion", OnOff(movedUs.ContainsKey(name)), Lifetime.State);
            StateReview(name);
            StateInputs(camera);
        }

        foreach (var place in config.Cameras.Values.SelectMany(CountedPlaces.Of).Distinct())
            Count(place);
        StateNodes();
        foreach (var gone in states.Values.Where(state => !restated.Contains(state.Topic)).ToList())
        {
            states.Remove(gone.Topic);
            tell(gone with { Payload = "" });
        }

        restated = null;
    }

    public FeedMessage Activity() => new("camera_activity", FeedJson.Write(config.Cameras.Values.ToDictionary(
        camera => camera.Name,
        camera => FeedJson.Activity(
            camera,
            movedUs.ContainsKey(camera.Name),
            events.Values.Where(evt => evt.Camera == camera.Name),
            suspendedUntil(camera.Name)))));

    private static string OnOff(bool on) => on ? "ON" : "OFF";

    private void Replace<T>(Dictionary<string, T> known, Dictionary<string, T> stored)
    {
        foreach (var id in known.Keys.Union(stored.Keys).Except(heard.Keys).ToList())
        {
            if (stored.TryGetValue(id, out var item))
                known[id] = item;
            else
                known.Remove(id);
        }
    }

    private void Count(string place)
    {
        var present = events.Values.Where(evt => evt.Camera == place || evt.CurrentZones.Contains(place)).ToList();
        foreach (var label in CountedPlaces.LabelsIn(place, config))
        {
            // Automations that watch for any object mean one that is tracked.
            var counted = present.FindAll(evt =>
                label == CountedPlaces.All ? evt.Label != ObjectsConfig.UnknownLabel : evt.Label == label);
            var topic = CountedPlaces.CountTopic(place, label);
            Set(topic, counted.Count, Lifetime.State);
            Set($"{topic}/active", counted.Count(evt => !evt.Stationary), Lifetime.State);
        }
    }

    private void StateReview(string camera)
    {
        var severity = incidents.Values.Where(incident => incident.Camera == camera)
            .Max(incident => (Severity?)incident.Severity);
        Set($"{camera}/review_status", severity?.ToString().ToUpperInvariant() ?? "NONE", Lifetime.State);
    }

    private void StateInputs(CameraConfig camera)
    {
        foreach (var role in (InputRole[])[InputRole.Detect, InputRole.Record])
        {
            var online = recorder.Inputs.Any(input => input.Camera == camera.Name && input.Online && input.Roles.Contains(role));
            var topic = $"{camera.Name}/status/{role.ToString().ToLowerInvariant()}";
            if (online || !camera.Enabled || !early || states.ContainsKey(topic))
                Set(topic, !camera.Enabled ? "disabled" : online ? "online" : "offline", Lifetime.State);
        }
    }

    private void StateNodes()
    {
        foreach (var node in nodes.Nodes.Where(_ => config.Hub is not null))
        {
            Set($"{CountedPlaces.Nodes}/{node.Id}/status", node.Silent ? "silent" : "online", Lifetime.Retained);
            foreach (var told in node.Latest)
            {
                object payload = told.HasValue ? told.Value : told.Text.Split('|')[0];
                Set($"{CountedPlaces.Nodes}/{node.Id}/last/{told.Series}", payload, Lifetime.Retained);
            }
        }
    }

    private void Set(string topic, object payload, Lifetime lifetime)
    {
        restated?.Add(topic);
        if (!payload.Equals(states.GetValueOrDefault(topic)?.Payload))
            tell(states[topic] = new(topic, payload, lifetime));
    }
}
