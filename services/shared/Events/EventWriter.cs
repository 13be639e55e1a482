using System.Data.Common;
using Egret.Contracts;
using Egret.Events.Jobs;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Store;
using Microsoft.Extensions.Logging;

namespace Egret.Events;

/// <summary>
/// Opens, updates, annotates and ends events and incidents: one transaction, and then one publication.
/// So whoever hears of a change can read it.
/// </summary>
public sealed partial class EventWriter(
    Database database, EventJobQueue jobs, IPublisher bus, TimeProvider clock, ILogger<EventWriter> logger)
{
    private static readonly TimeSpan BusPatience = TimeSpan.FromSeconds(2);

    /// <summary>
    /// For a producer that follows a stream. It waits for the database and the bus, however long they are away.
    /// </summary>
    public async Task RecordAsync(EventReport report, CancellationToken ct)
    {
        var done = await UntilStoredAsync(report.Checkpoint, transaction => ApplyAsync(transaction, report), ct);
        await PublishAsync(done.Changes, ct);
        jobs.Wake(done.Queued);
        if (report.Checkpoint is { Fence: not null } checkpoint && !done.Changes.IsEmpty)
            await UntilStoredAsync(checkpoint, transaction => Checkpoints.MarkSentAsync(transaction, checkpoint.Camera), ct);
    }

    /// <summary>For a caller who waits for an answer. It fails without the database, and stands without the bus.</summary>
    public async Task RecordOnceAsync(EventReport report, CancellationToken ct) =>
        await PublishBrieflyAsync(await database.WriteAsync((_, transaction) => ApplyAsync(transaction, report), ct));

    /// <summary>Edits an event, open or ended, in the same way. Returns false if there is no such event.</summary>
    /// <param name="finished">The job that this is the result of. It leaves its queue in the same transaction.</param>
    public async Task<bool> UpdateAsync(string id, Action<Event> edit, EventJob? finished, CancellationToken ct)
    {
        var (done, found) = await database.WriteAsync(
            async (_, transaction) =>
            {
                var change = new EventTransaction(transaction, clock.NowUs());
                var exists = await change.UpdateAsync(id, edit);
                if (finished is not null)
                    await EventJobQueue.RemoveAsync(transaction, finished);
                return (change, exists);
            },
            ct);
        await PublishBrieflyAsync(done);
        return found;
    }

    /// <summary>Publishes what a camera's last tracker stored but did not live to publish, and returns its state.</summary>
    public async Task<byte[]?> ResumeAsync(string camera, CancellationToken ct)
    {
        var (state, unsent) = await database.ReadAsync(db => Checkpoints.LoadAsync(db, camera), ct);
        await PublishAsync(unsent, ct);
        return state;
    }

    [LoggerMessage(LogLevel.Error, "An event cannot be stored, and waits until it can: {Cause}")]
    private static partial void LogNotStored(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Warning, "A change to an event is stored, but could not be published: {Cause}")]
    private static partial void LogNotPublished(ILogger logger, string cause);

    private async Task<EventTransaction> ApplyAsync(DbTransaction transaction, EventReport report)
    {
        var change = new EventTransaction(transaction, clock.NowUs(), report.TraceParent);
        foreach (var evt in report.Events)
            await change.RecordAsync(evt);
        foreach (var incident in report.Incidents)
            await change.RecordAsync(incident);
        foreach (var job in report.Jobs)
            await change.EnqueueAsync(job);
        if (report.Checkpoint is { } checkpoint)
            await Checkpoints.SaveAsync(transaction, checkpoint, change.Changes);
        return change;
    }

    private async Task<T> UntilStoredAsync<T>(Checkpoint? checkpoint, Func<DbTransaction, Task<T>> write, CancellationToken ct)
    {
        async Task<T> WriteFencedAsync(DbConnection db, DbTransaction transaction)
        {
            await (checkpoint?.Fence?.Invoke(transaction) ?? Task.CompletedTask);
            return await write(transaction);
        }

        var backoff = new Backoff(TimeSpan.FromSeconds(0.2), TimeSpan.FromSeconds(5));
        for (var first = true; ; first = false)
        {
            try
            {
                return await database.WriteAsync(WriteFencedAsync, ct);
            }
            catch (Exception error) when (Database.IsOutage(error))
            {
                if (first)
                    LogNotStored(logger, error.Message);
            }

            await Task.Delay(backoff.Next(), clock, ct);
        }
    }

    private async Task PublishBrieflyAsync(EventTransaction done)
    {
        using var patience = new CancellationTokenSource(BusPatience);
        try
        {
            await PublishAsync(done.Changes, patience.Token);
        }
        catch (Exception error)
        {
            LogNotPublished(logger, error.Message);
        }

        jobs.Wake(done.Queued);
    }

    private async Task PublishAsync(Changes changes, CancellationToken ct)
    {
        foreach (var change in changes.Events)
            await bus.PublishAsync(Topics.Events, change.After.Camera, change, ct);
        foreach (var change in changes.Incidents)
            await bus.PublishAsync(Topics.Incidents, change.After.Camera, change, ct);
    }
}
