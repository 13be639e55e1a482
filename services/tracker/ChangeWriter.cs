using System.Data.Common;
using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Sharing;
using Egret.Store;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Tracker;

/// <summary>
/// Carries out one camera's changes in this order: picture, database, bus. So whoever hears of an event can fetch it,
/// with its picture. A picture that cannot be had holds nothing up; the database is waited for.
/// The tracker's state is committed with the changes; under a lease, only while that lease is the newest.
/// </summary>
internal sealed partial class ChangeWriter(
    Photographer photographer,
    Database database,
    EventStore events,
    IncidentStore incidents,
    [FromKeyedServices(TrackerWorker.Service)] ICameraShare share,
    IPublisher bus,
    TimeProvider clock,
    ILogger<ChangeWriter> logger)
{
    private string camera = "";
    private Lease? lease;

    /// <summary>Whether it is the tracker's to end.</summary>
    public static bool IsTracked(Event visit) => visit.Manual is null && visit.Outpost is null;

    /// <inheritdoc cref="IsTracked(Event)"/>
    public static bool IsTracked(Incident incident) => !incident.Manual && !incident.Outpost;

    /// <summary>Goes on from where the camera's last tracker committed. With nothing to go on from, ends what is open.</summary>
    public async Task<CameraTracker> ResumeAsync(string name, Lease? held, CancellationToken ct)
    {
        (camera, lease) = (name, held);
        var (state, unsent) = await database.ReadAsync(db => Checkpoints.LoadAsync(db, camera), ct);
        if (unsent is not null)
            await PublishAsync(unsent, ct);
        var open = (await events.ListAsync(new() { Cameras = [camera], Open = true }, ct)).Select(each => each.Event)
            .Where(IsTracked).ToList();
        // A version that saves no state may have run since, and ended these events or opened others.
        if (state is not null
            && CameraTracker.Restore(state) is { } restored
            && restored.Open.Select(each => each.Id).ToHashSet().SetEquals(open.Select(visit => visit.Id)))
        {
            restored.IsResuming = true;
            foreach (var visit in open)
                await photographer.ResumeAsync(visit, ct);
            return restored;
        }

        var fresh = new CameraTracker();
        if (await EndLeftoversAsync(open, ct) is { IsEmpty: false } ended)
            await CommitAsync(ended, fresh, ct);
        return fresh;
    }

    /// <param name="hurry">Once cancelled, no more pictures are taken.</param>
    /// <exception cref="OperationCanceledException">Also when another tracker has taken the camera.</exception>
    public async Task WriteAsync(
        Changes changes, CameraTracker tracker, int snapshotQuality, CancellationToken hurry, CancellationToken ct) =>
        await CommitAsync(
            changes with { Events = await photographer.IllustrateAsync(changes.Events, snapshotQuality, hurry) }, tracker, ct);

    /// <summary>An open event's new pictures are told as an update. Nothing is told of an event after its end.</summary>
    public async Task ReplacePicturesAsync(MainPictures made, CameraTracker tracker, CancellationToken ct)
    {
        List<EventChange> updates = [];
        List<Event> ended = [];
        foreach (var subject in made.Subjects)
        {
            if (await events.FindAsync(subject.EventId, ct) is not { Event: var before }
                || await photographer.ReplaceAsync(before, subject, made.Snapshot, ct) is not { } after)
            {
                continue;
            }

            if (after.HasEndUs)
                ended.Add(after);
            else
                updates.Add(new() { Kind = ChangeKind.Update, Before = before, After = after });
        }

        foreach (var visit in ended)
            await PersistAsync(transaction => EventStore.SaveAsync(visit, transaction), ct);
        if (updates.Count > 0)
            await CommitAsync(new(updates, []), tracker, ct);
    }

    /// <summary>What was left open with no state to go on from ends at the last moment that it is known to have lasted.</summary>
    private async Task<Changes> EndLeftoversAsync(List<Event> open, CancellationToken ct)
    {
        var ended = open.ConvertAll(visit => new EventChange
        {
            Kind = ChangeKind.End,
            Before = visit,
            After = new(visit) { EndUs = visit.Latest?.TimeUs ?? visit.StartUs },
        });
        List<IncidentChange> over = [];
        foreach (var incident in await incidents.ListAsync(new() { Cameras = [camera], Open = true }, ct))
        {
            if (!IsTracked(incident))
                continue;
            var endUs = incident.StartUs;
            foreach (var id in incident.EventIds)
            {
                var visit = ended.Find(change => change.After.Id == id)?.After ?? (await events.FindAsync(id, ct))?.Event;
                endUs = Math.Max(endUs, visit?.EndUs ?? 0);
            }

            over.Add(new() { Kind = ChangeKind.End, Before = incident, After = new(incident) { EndUs = endUs } });
        }

        return new(ended, over);
    }

    private async Task CommitAsync(Changes changes, CameraTracker tracker, CancellationToken ct)
    {
        await PersistAsync(
            async transaction =>
            {
                foreach (var change in changes.Events)
                    await EventStore.SaveAsync(change.After, transaction);
                foreach (var change in changes.Incidents)
                    await IncidentStore.SaveAsync(change.After, transaction);
                // A single process's bus dies with it, so noting what has yet to be put there would only wear the disk.
                await Checkpoints.SaveAsync(transaction, camera, tracker.Save(), unsent: lease is null ? new([], []) : changes);
            },
            ct);
        await PublishAsync(changes, ct);
    }

    private async Task PublishAsync(Changes changes, CancellationToken ct)
    {
        foreach (var change in changes.Events)
            await bus.PublishAsync(Topics.Events, change.After.Camera, change, ct);
        foreach (var change in changes.Incidents)
            await bus.PublishAsync(Topics.Incidents, change.After.Camera, change, ct);
        if (lease is not null && !changes.IsEmpty)
            await PersistAsync(transaction => Checkpoints.MarkSentAsync(transaction, camera), ct);
    }

    private async Task PersistAsync(Func<DbTransaction, Task> write, CancellationToken ct)
    {
        async Task<bool> WriteFencedAsync(DbConnection db, DbTransaction transaction)
        {
            if (lease is not null && !await share.ConfirmAsync(lease, transaction))
                throw new OperationCanceledException("Another tracker has taken the camera.");
            await write(transaction);
            return true;
        }

        var backoff = new Backoff(TimeSpan.FromSeconds(0.2), TimeSpan.FromSeconds(5));
        for (var first = true; ; first = false)
        {
            try
            {
                await database.WriteAsync(WriteFencedAsync, ct);
                return;
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                if (first)
                    LogNotStored(logger, error.Message);
            }

            await Task.Delay(backoff.Next(), clock, ct);
        }
    }

    [LoggerMessage(LogLevel.Error, "An event cannot be stored, and waits until it can: {Cause}")]
    private static partial void LogNotStored(ILogger logger, string cause);
}
