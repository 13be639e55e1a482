using System.Data.Common;
using Egret.Contracts;
using Egret.Events.Jobs;
using Egret.Events.Pictures;
using Egret.Store.Events;

namespace Egret.Events;

/// <summary>Applies reports and edits to what is stored, within one transaction, and lists the changes to publish.</summary>
internal sealed class EventTransaction(DbTransaction transaction, long nowUs, string traceParent = "")
{
    private readonly List<EventChange> events = [];
    private readonly List<IncidentChange> incidents = [];

    public Changes Changes => new(events, incidents);

    /// <summary>The queues that have gained a job.</summary>
    public HashSet<(string Camera, JobKind Kind)> Queued { get; } = [];

    /// <summary>A producer knows nothing of annotations and pictures, so those stay. A late repeat reopens nothing.</summary>
    public async Task RecordAsync(Event reported)
    {
        var stored = await EventRows.LockAsync(transaction, reported.Id);
        if (stored is { HasEndUs: true } && !reported.HasEndUs)
            return;
        var after = reported.WithAnnotationsOf(stored);
        var job = PictureRules.Apply(stored, after, nowUs);
        await SaveAsync(stored, after);
        if (job is not null)
            await EnqueueAsync(job);
    }

    public async Task RecordAsync(Incident reported)
    {
        var stored = await IncidentStore.FindAsync(transaction, reported.Id);
        var after = stored is null ? reported : new(reported) { Source = stored.Source, Reviewed = stored.Reviewed };
        if (after.Equals(stored) || (stored is { HasEndUs: true } && !after.HasEndUs))
            return;
        await EventRows.SaveAsync(transaction, after);
        var names = await EventStore.SubLabelsOfAsync(transaction.Connection!, after.EventIds);
        void Add(ChangeKind kind, Incident before, Incident now) => incidents.Add(new()
        {
            Kind = kind,
            Before = before,
            After = now,
            SubLabels = { after.EventIds.Select(names.GetValueOrDefault).OfType<string>().Distinct() },
            TraceParent = traceParent,
        });
        var opened = after.Clone();
        opened.ClearEndUs();
        if (stored is null)
            Add(ChangeKind.New, opened, opened);
        if (stored is not null || after.HasEndUs)
            Add(after.HasEndUs ? ChangeKind.End : ChangeKind.Update, stored ?? opened, after);
    }

    /// <summary>Returns false if there is no such event.</summary>
    public async Task<bool> UpdateAsync(string id, Action<Event> edit)
    {
        if (await EventRows.LockAsync(transaction, id) is not { } stored)
            return false;
        var after = stored.Clone();
        edit(after);
        await SaveAsync(stored, after);
        return true;
    }

    public async Task EnqueueAsync(EventJob job)
    {
        Queued.Add((job.Camera, job.Kind));
        foreach (var dropped in await EventJobQueue.AddAsync(transaction, job))
        {
            if (job.Kind.OnDropped is { } edit)
                await UpdateAsync(dropped, edit);
        }
    }

    private async Task SaveAsync(Event? stored, Event after)
    {
        after.Revision = stored?.Revision ?? 0;
        if (after.Equals(stored))
            return;
        after.Revision++;
        await EventRows.SaveAsync(transaction, after);
        void Add(ChangeKind kind, Event before, Event now) =>
            events.Add(new() { Kind = kind, Before = before, After = now, TraceParent = traceParent });
        // What is told as ended must have been told as new.
        var opened = after.Clone();
        opened.ClearEndUs();
        if (stored is null)
            Add(ChangeKind.New, opened, opened);
        if (stored is not null || after.HasEndUs)
            Add(after.HasEndUs && stored is not { HasEndUs: true } ? ChangeKind.End : ChangeKind.Update, stored ?? opened, after);
    }
}
