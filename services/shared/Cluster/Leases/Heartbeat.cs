using System.Data.Common;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Store;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Cluster.Leases;

/// <summary>
/// Once a second, says that this process is alive, reads the membership and keeps the leases. It has a thread and a connection
/// of its own, so that a process that is only busy is not taken for dead.
/// </summary>
/// <param name="describe">Called once the process's internal port is open.</param>
internal sealed partial class Heartbeat(
    Func<Node> describe,
    PostgresAddress address,
    IReadOnlyList<LeaseManager> managers,
    LiveMembership membership,
    LiveConfig config,
    TimeProvider clock,
    ILogger<Heartbeat> logger) : BackgroundService, IHostedLifecycleService, IHealthCheck
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestHandover = TimeSpan.FromSeconds(20);

    // When the database comes back, every heartbeat is old. Nobody is judged until all have had time to return.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(4);

    private readonly PostgresDatabase database = new(address, [LeaseTable.Schema], patience: TimeSpan.FromSeconds(3));
    private DbConnection? connection;
    private volatile NodeState state;
    private long leaseVersion = -1;
    private long? beatAt, outOfTouchAt;

    /// <summary>Returns once others have this process's cameras, or nobody is left to take them.</summary>
    public async Task LeaveAsync(CancellationToken ct)
    {
        state = NodeState.Leaving;
        while (membership.Fault is null && managers.Any(manager => manager.AwaitsSuccessor(membership.Current, config.Current)))
            await Task.Delay(TimeSpan.FromMilliseconds(100), clock, ct);
    }

    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(LongestHandover);
        await LeaveAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(membership.Fault is { } fault ? HealthCheckResult.Degraded(fault) : HealthCheckResult.Healthy());

    public override void Dispose()
    {
        base.Dispose();
        database.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(
        () => Run(describe(), stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(Node self, CancellationToken ct)
    {
        do
            Step(self with { State = state }, ct);
        while (!ct.WaitHandle.WaitOne(Interval));

        // Whatever it still holds can be taken at once.
        if (membership.Fault is null)
            Step(self with { State = NodeState.Gone }, CancellationToken.None);
        connection?.Dispose();
    }

    private void Step(Node self, CancellationToken ct)
    {
        try
        {
            if (connection is null)
                LeaseTable.Prepare(connection = database.Open(ct));
            Beat(connection, self);
            if (self.State != NodeState.Gone)
                KeepLeases(connection, self);
            if (membership.Fault is not null)
                LogJoined(logger, self.Name, self.Address);
            membership.Fault = null;
        }
        catch (Exception error) when (!ct.IsCancellationRequested)
        {
            connection?.Dispose();
            (connection, leaseVersion) = (null, -1);
            var cause = error is UserErrorException ? error.Message : $"{address} failed: {error.Message.TrimEnd('.')}.";
            if (membership.Fault is null || (beatAt, outOfTouchAt) is (null, null))
                LogOutOfTouch(logger, cause, Database.IsOutage(error) ? null : error);
            (membership.Fault, outOfTouchAt) = (cause, clock.GetTimestamp());
            foreach (var manager in managers)
                manager.CarryOn(membership.Current, self, config.Current);
        }
    }

    private void KeepLeases(DbConnection db, Node self)
    {
        var changed = false;
        foreach (var manager in managers)
            changed |= manager.Claim(db, membership.Current, self, config.Current);
        if (changed)
            Beat(db, self);
        foreach (var manager in managers)
            manager.Follow(membership.Current, self);
    }

    private void Beat(DbConnection db, Node self)
    {
        var (nodes, version) = LeaseTable.Beat(db, self, clock.NowUs());
        if (!nodes.Exists(node => (node.Name, node.Incarnation) == (self.Name, self.Incarnation)))
            throw new UserErrorException($"A newer process is named {self.Name} too. Give each its own EGRET_NODE.");

        if (beatAt is { } last && clock.GetElapsedTime(last) > LeaseTable.Lifetime - (Interval / 2))
            outOfTouchAt = clock.GetTimestamp();
        beatAt = clock.GetTimestamp();
        var known = membership.Current;
        var lenient = outOfTouchAt is { } since && clock.GetElapsedTime(since) < Grace;
        bool IsSpared(Node node) =>
            lenient && node.State != NodeState.Gone && (known.Nodes.Count == 0 || known.LiveNode(node.Name) is not null);

        var leases = version == leaseVersion ? known.Leases : LeaseTable.Leases(db);
        leaseVersion = version;
        membership.Apply(
            new(nodes.ToDictionary(node => node.Name, node => IsSpared(node) ? node with { Live = true } : node), leases));
    }

    [LoggerMessage(LogLevel.Information, "In the cluster as {Name}, at {Address}.")]
    private static partial void LogJoined(ILogger logger, string name, string address);

    [LoggerMessage(LogLevel.Warning, "{Cause} This process keeps its cameras, and tries again.")]
    private static partial void LogOutOfTouch(ILogger logger, string cause, Exception? error);
}
