using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Host.Worker;

/// <summary>Where the worker is, and whether it keeps dying. A supervisor may mend that by a restart.</summary>
internal sealed class WorkerState(WorkerFolder first) : IHealthCheck
{
    private const int FailuresOfALoop = 3;

    private volatile string? crashLoop;
    private int failures;

    public WorkerFolder Folder { get; set; } = first;

    /// <param name="ending">Completes "The worker".</param>
    public void OnEnded(string ending)
    {
        if (++failures >= FailuresOfALoop)
            crashLoop = $"The detection worker has failed {failures} times in a row, and last {ending}. See the log.";
    }

    public void OnSteady() => (failures, crashLoop) = (0, null);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(crashLoop is { } cause ? HealthCheckResult.Unhealthy(cause) : HealthCheckResult.Healthy());
}
