using Egret.Config;
using Egret.Contracts;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Store.Events;

namespace Egret.Hub.Outposts;

/// <summary>Stores and announces the outposts' episodes in the tracker's order: picture, database, bus.</summary>
internal sealed class Scribe(
    Episodes episodes,
    EventStore events,
    IncidentStore incidents,
    EventPictures pictures,
    DecoderService.DecoderServiceClient decoder,
    IPublisher bus,
    LiveConfig config,
    TimeProvider clock)
{
    private const int ThumbnailHeight = 320;
    private const long UpdateEveryUs = 5 * Microseconds.PerSecond;

    // A new view's camera takes a moment to start, and the last frames take one to reach the recording.
    private const long PatienceUs = 15 * Microseconds.PerSecond;
    private const long RecordedAfterUs = 2 * Microseconds.PerSecond;

    private readonly Dictionary<Episode, Told> told = [];

    public async Task RunAsync(CancellationToken ct)
    {
        await EndLeftoversAsync(ct);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(0.5), clock);
        while (await timer.WaitForNextTickAsync(ct))
        {
            var current = episodes.List(clock.NowUs());
            current.ForEach(episode => told.TryAdd(episode, new()));
            var done = await Task.WhenAll(current.Select(episode => WriteAsync(episode, told[episode], ct)));
            foreach (var episode in current.Where((_, index) => done[index]))
            {
                episodes.Remove(episode);
                told.Remove(episode);
            }
        }
    }

    private static ChangeKind KindOf(object? before, bool ended) =>
        before is null ? ChangeKind.New : ended ? ChangeKind.End : ChangeKind.Update;

    /// <summary>Returns true once there is nothing more to tell of it.</summary>
    private async Task<bool> WriteAsync(Episode episode, Told state, CancellationToken ct)
    {
        var camera = HubCameras.CameraOf(config.Current, episode.View);
        List<Event> visits;
        long? endedForUs;
        lock (episodes.Gate)
        {
            state.Camera ??= camera is { Enabled: true } ? camera : null;
            visits = state.Camera is null ? [] : episode.Events(state.Camera);
            endedForUs = episode.HasEnded ? clock.NowUs() - episode.LastUs : null;
        }

        foreach (var visit in visits)
            await IllustrateAsync(visit, state, retake: endedForUs >= RecordedAfterUs, ct);
        var isOver = endedForUs >= PatienceUs || (endedForUs >= RecordedAfterUs && visits.Count > 0
            && visits.TrueForAll(visit => state.Pictured.ContainsKey(visit.Id) && state.Events.ContainsKey(visit.Id)));

        // What is told as ended must have been told as new.
        await TellAsync(episode, visits.ConvertAll(Open), state, ct);
        if (isOver)
            await TellAsync(episode, visits, state, ct);
        return isOver;
    }

    private static Event Open(Event visit)
    {
        var open = visit.Clone();
        open.ClearEndUs();
        return open;
    }

    private async Task TellAsync(Episode episode, List<Event> visits, Told state, CancellationToken ct)
    {
        foreach (var visit in visits)
        {
            var before = state.Events.GetValueOrDefault(visit.Id);
            if (before is not null && !visit.HasEndUs && (before.Label, before.HasSnapshot) == (visit.Label, visit.HasSnapshot)
                && before.CurrentZones.Equals(visit.CurrentZones) && visit.Latest.TimeUs - before.Latest.TimeUs < UpdateEveryUs)
            {
                continue;
            }

            await SaveAsync(before, visit, ct);
            state.Events[visit.Id] = visit;
        }

        if (episode.IncidentOf(visits) is { } incident && !incident.Equals(state.Incident))
        {
            await SaveAsync(state.Incident, incident, ct);
            state.Incident = incident;
        }
    }

    private async Task SaveAsync(Event? before, Event after, CancellationToken ct)
    {
        await events.SaveAsync(after, ct);
        var change = new EventChange { Kind = KindOf(before, after.HasEndUs), Before = before ?? after, After = after };
        await bus.PublishAsync(Topics.Events, after.Camera, change, ct);
    }

    private async Task SaveAsync(Incident? before, Incident after, CancellationToken ct)
    {
        await incidents.SaveAsync(after, ct);
        var change = new IncidentChange { Kind = KindOf(before, after.HasEndUs), Before = before ?? after, After = after };
        await bus.PublishAsync(Topics.Incidents, after.Camera, change, ct);
    }

    /// <summary>An alert cannot wait for the recording, so it gets the present picture. The best replaces it at the end.</summary>
    private async Task IllustrateAsync(Event visit, Told state, bool retake, CancellationToken ct)
    {
        var snapshots = state.Camera!.Snapshots;
        if (retake && await PhotographAsync(visit, visit.Best, visit.Best.TimeUs, snapshots, ct))
            state.Pictured[visit.Id] = visit.Best;
        else if (!state.Pictured.ContainsKey(visit.Id) && await PhotographAsync(visit, visit.Latest, null, snapshots, ct))
            state.Pictured[visit.Id] = visit.Latest;
        if (state.Pictured.TryGetValue(visit.Id, out var pose))
            (visit.Best, visit.HasSnapshot) = (pose, snapshots.Enabled);
    }

    private async Task<bool> PhotographAsync(
        Event visit, Pose pose, long? timeUs, SnapshotsConfig snapshots, CancellationToken ct)
    {
        async Task<bool> TakeAsync(PictureKind kind, PictureRequest request)
        {
            request.Camera = visit.Camera;
            if (timeUs is { } moment)
                request.TimeUs = moment;
            if (await BriefCall.OrNullAsync(options => decoder.GetPictureAsync(request, options), ct) is not { } picture)
                return false;
            await pictures.SaveAsync(visit, kind, picture.Jpeg.Memory, ct);
            return true;
        }

        return await TakeAsync(PictureKind.Thumbnail, new() { SquareAround = pose.Box, Height = ThumbnailHeight })
            && (!snapshots.Enabled || await TakeAsync(PictureKind.Snapshot, new() { Quality = snapshots.Quality }));
    }

    /// <summary>What an earlier hub left open ends at the last moment that it is known to have lasted.</summary>
    private async Task EndLeftoversAsync(CancellationToken ct)
    {
        var ours = told.Values.SelectMany(state => state.Events.Keys).ToHashSet();
        var left = (await events.ListAsync(new() { Open = true }, ct)).Select(stored => stored.Event)
            .Where(visit => visit.Outpost is not null && !ours.Contains(visit.Id)).ToList();
        foreach (var incident in await incidents.ListAsync(new() { Open = true }, ct))
        {
            if (!incident.Outpost || ours.Overlaps(incident.EventIds))
                continue;
            var endUs = left.Where(visit => incident.EventIds.Contains(visit.Id)).Max(visit => (long?)visit.Latest.TimeUs);
            await SaveAsync(incident, new(incident) { EndUs = endUs ?? incident.StartUs }, ct);
        }

        foreach (var visit in left)
            await SaveAsync(visit, new(visit) { EndUs = visit.Latest.TimeUs }, ct);
    }

    private sealed class Told
    {
        /// <summary>As it was when the episode was first told, so that what has begun can be ended.</summary>
        public CameraConfig? Camera { get; set; }

        public Dictionary<string, Event> Events { get; } = [];

        /// <summary>What each event's stored pictures show.</summary>
        public Dictionary<string, Pose> Pictured { get; } = [];

        public Incident? Incident { get; set; }
    }
}
