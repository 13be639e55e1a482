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
    private readonly ConcurrentDictionary<string, Warning> warnings = new();

    /// <summary>Why footage is being lost now.</summary>
    public IEnumerable<string> Failures =>
        failures.Values.Where(each => clock.GetElapsedTime(each.At) < FailureLasts).Select(each => each.Message);

    public IEnumerable<StorageWarning> Warnings => warnings.Where(each => IsCurrent(each.Value))
        .OrderBy(each => each.Key, StringComparer.Ordinal)
        .Select(each => new StorageWarning { Subject = each.Key, Message = each.Value.Message });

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

    /// <summary>Sets the warning about one subject, or clears it. New figures in it are logged at most once an hour.</summary>
    /// <param name="lasts">For a trouble whose end is never seen: how long after the last call the warning goes.</param>
    public void Warn(string subject, string? message, TimeSpan? lasts = null)
    {
        if (message is null)
        {
            warnings.TryRemove(subject, out _);
            return;
        }

        var (last, now) = (warnings.GetValueOrDefault(subject), clock.GetTimestamp());
        var isNews = last is null || !IsCurrent(last)
            || (last.Message != message && clock.GetElapsedTime(last.LoggedAt) > TimeSpan.FromHours(1));
        warnings[subject] = new(message, now, lasts, isNews ? now : last!.LoggedAt);
        if (isNews)
            LogWarning(logger, message);
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var (failure, warned) = (Failures.FirstOrDefault(), string.Join(' ', Warnings.Select(warning => warning.Message)));
        return Task.FromResult(
            failure is not null ? HealthCheckResult.Unhealthy(failure)
            : warned == "" ? HealthCheckResult.Healthy()
            : HealthCheckResult.Degraded(warned));
    }

    [LoggerMessage(LogLevel.Error, "{Problem}")]
    private static partial void LogFailure(ILogger logger, string problem);

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private static partial void LogWarning(ILogger logger, string problem);

    [LoggerMessage(LogLevel.Information, "{Camera} is being recorded again.")]
    private static partial void LogResumed(ILogger logger, string camera);

    private bool IsCurrent(Warning warning) => !(clock.GetElapsedTime(warning.At) > warning.Lasts);

    private sealed record Warning(string Message, long At, TimeSpan? Lasts, long LoggedAt);
}
