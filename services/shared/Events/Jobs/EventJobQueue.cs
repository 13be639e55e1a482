using System.Collections.Concurrent;
using System.Data.Common;
using Dapper;
using Egret.Contracts;
using Egret.Platform;
using Egret.Store;

namespace Egret.Events.Jobs;

/// <summary>
/// Work that improves events. A job is stored in the transaction of the change that calls for it, and removed in that of
/// its result, so a restart loses none. Nothing that tracks or alerts waits for one.
/// </summary>
public sealed class EventJobQueue(Database database, TimeProvider clock)
{
    // With two seconds more before each try, these take over a minute, which outlasts a restart of the decoder.
    private const int MostFailures = 8;
    private const long RetryStepUs = 2 * Microseconds.PerSecond;

    // For a job that another process has added unheard. No job is due later than this, unless the clock was set back.
    private const long LongestWaitUs = 60 * Microseconds.PerSecond;

    private const string TheSameJob = "event_id = @EventId AND kind = @Kind AND body = @Body";

    private readonly ConcurrentDictionary<(string Camera, JobKind Kind), WakeSignal> workers = new();

    internal static Schema Schema { get; } = new("event_jobs",
    [
        """
        CREATE TABLE event_jobs (
            event_id TEXT NOT NULL REFERENCES events ON DELETE CASCADE,
            kind TEXT NOT NULL,
            camera TEXT NOT NULL,
            due_us BIGINT NOT NULL,
            failures BIGINT NOT NULL,
            body BYTEA NOT NULL,
            PRIMARY KEY (event_id, kind));
        CREATE INDEX event_jobs_by_camera ON event_jobs (camera, kind);
        """,
    ]);

    /// <summary>Waits until a job is due, and returns the whole queue, those that are due first. They stay in it.</summary>
    public async Task<(List<EventJob> Due, List<EventJob> Later)> WaitAsync(string camera, JobKind kind, CancellationToken ct)
    {
        for (var added = workers.GetOrAdd((camera, kind), _ => new(clock)); ;)
        {
            var rows = await database.QueryAsync<(string EventId, byte[] Body, long DueUs, long Failures)>(
                """
                SELECT event_id, body, due_us, failures FROM event_jobs
                WHERE camera = @camera AND kind = @Name ORDER BY due_us, event_id
                """,
                new { camera, kind.Name },
                ct);
            var nowUs = clock.NowUs();
            var jobs = rows.Select(row => new EventJob(kind, camera, row.EventId, row.Body, row.DueUs, row.Failures))
                .ToLookup(job => job.DueUs - nowUs is <= 0 or > LongestWaitUs);
            if (jobs[true].Any())
                return ([.. jobs[true]], [.. jobs[false]]);
            var waitUs = jobs[false].FirstOrDefault()?.DueUs - nowUs ?? LongestWaitUs;
            await added.WaitAsync(TimeSpan.FromMicroseconds(Math.Max(1000, waitUs)), ct);
        }
    }

    /// <summary>Puts a job off after a failure. Returns false if it has failed too often, and is removed instead.</summary>
    public async Task<bool> RetryAsync(EventJob job, CancellationToken ct)
    {
        if (job.Failures >= MostFailures)
        {
            await RemoveAsync(job, ct);
            return false;
        }

        await database.ExecuteAsync(
            $"UPDATE event_jobs SET due_us = @DueUs, failures = @Failures WHERE {TheSameJob}",
            RowOf(job with { DueUs = clock.NowUs() + ((job.Failures + 1) * RetryStepUs), Failures = job.Failures + 1 }),
            ct);
        return true;
    }

    /// <summary>Removes a job that has no result. One that has replaced it meanwhile stays.</summary>
    public Task RemoveAsync(EventJob job, CancellationToken ct) =>
        database.WriteAsync((_, transaction) => RemoveAsync(transaction, job), ct);

    internal static Task<int> RemoveAsync(DbTransaction transaction, EventJob job) =>
        transaction.ExecuteAsync($"DELETE FROM event_jobs WHERE {TheSameJob}", RowOf(job));

    /// <returns>The events whose jobs were dropped to make room.</returns>
    internal static Task<IEnumerable<string>> AddAsync(DbTransaction transaction, EventJob job) =>
        transaction.Connection!.QueryAsync<string>(
            $"""
            INSERT INTO event_jobs VALUES (@EventId, @Kind, @Camera, @DueUs, @Failures, @Body)
            ON CONFLICT (event_id, kind) DO UPDATE SET due_us = @DueUs, failures = @Failures, body = @Body;
            DELETE FROM event_jobs WHERE kind = @Kind AND event_id IN (
                SELECT event_id FROM event_jobs WHERE camera = @Camera AND kind = @Kind AND event_id <> @EventId
                ORDER BY event_id DESC LIMIT {int.MaxValue} OFFSET {job.Kind.MostWaiting - 1})
            RETURNING event_id
            """,
            RowOf(job),
            transaction);

    internal void Wake(IEnumerable<(string Camera, JobKind Kind)> queues)
    {
        foreach (var queue in queues)
            workers.GetValueOrDefault(queue)?.Set();
    }

    private static object RowOf(EventJob job) =>
        new { job.EventId, Kind = job.Kind.Name, job.Camera, job.DueUs, job.Failures, job.Body };
}
