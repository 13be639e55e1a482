using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Egret.Telemetry;

/// <summary>
/// A process is ready from when it has first joined its cluster until it is told to stop. So a rollout halts at a pod that
/// cannot join, and a later outage, which would hit every replica, takes none out of service.
/// </summary>
internal sealed class Readiness(HealthCheckService health, IHostApplicationLifetime lifetime)
{
    private volatile bool joined;

    public async Task<IResult> AnswerAsync(CancellationToken ct)
    {
        joined = joined || (await health.CheckHealthAsync(check => check.Name == "cluster", ct)).Status == HealthStatus.Healthy;
        var status = lifetime.ApplicationStopping.IsCancellationRequested ? "stopping" : joined ? "ready" : "starting";
        return TypedResults.Json(
            new { status }, statusCode: status == "ready" ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable);
    }
}
