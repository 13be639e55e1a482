using System.Collections.Concurrent;
using Egret.Contracts;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Storage;

/// <summary>What is wrong with storage now. Each change is logged once. Health fails only while footage is being lost.</summary>
internal sealed partial class StorageHealth(Volume volume, TimeProvider clock, ILogger<StorageHealth> logger) : IHealthCheck
{
    // A camera that no longer tries to write, being offline or removed, says nothing about the disk.
    private static readonly TimeSpan FailureLasts = TimeSpan.FromMinutes(2);

    private readonly ConcurrentDictionary<string, (string Message, long At)> failures = new();
    private readonly ConcurrentDictionary<string, string> warnings = new();

    /// <summary>Why footage is being lost now.</summary>
    public IEnumerable<string> Failures =>
        failures.Values.Where(each => clock.GetElapsedTime(each.At) < FailureLasts).Select(each => each.Message);

    public IEnumerable<StorageWarning> Warnings => warnings.OrderBy(each => each.Key, StringComparer.Ordinal)
        .Select(each => new StorageWarning { Subject = each.Key, Message = each.Value });

    public void Wrote(string camera, Exception? failure)
    {
        if (failure is null)
        {
            if (failures.TryRemove(camera, out _))
                LogResumed(logger, camera);
            return;
        }

        var message = Disk.IsFull(failure)
            ? $"{camera} is not being recorded: the disk of {volume.Root} is full, and nothing on it may be deleted. " +
                "Free some space, delete exports, or stop keeping events."
            : $"{camera} is not being recorded: {failure.Message} Check the disk and the permissions of {volume.Root}.";
        if (!failures.ContainsKey(camera))
            LogFailure(logger, message);
        failures[camera] = (message, clock.GetTimestamp());
    }

    /// <summary>Sets the warning about one subject, or clears it.</summary>
    public void Warn(string subject, string? message)
    {
        if (message is null)
        {
            warnings.TryRemove(subject, out _);
        }
        else if (warnings.GetValueOrDefault(subject) != message)
        {
            warnings[subject] = message;
            LogWarning(logger, message);
        }
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var failure = Failures.FirstOrDefault();
        return Task.FromResult(
            failure is not null ? HealthCheckResult.Unhealthy(failure)
            : warnings.IsEmpty ? HealthCheckResult.Healthy()
            : HealthCheckResult.Degraded(string.Join(' ', warnings.Values)));
    }

    [LoggerMessage(LogLevel.Error, "{Problem}")]
    private static partial void LogFailure(ILogger logger, string problem);

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private static partial void LogWarning(ILogger logger, string problem);

    [LoggerMessage(LogLevel.Information, "{Camera} is being recorded again.")]
    private static partial void LogResumed(ILogger logger, string camera);
}
