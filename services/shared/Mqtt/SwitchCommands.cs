using System.Globalization;
using System.Threading.RateLimiting;
using Egret.Config;
using Egret.Store;
using Egret.Store.Switches;
using Microsoft.Extensions.Logging;

namespace Egret.Mqtt;

/// <summary>Carries out what arrives on Frigate's command topics. What cannot be done is logged, and changes nothing.</summary>
public sealed partial class SwitchCommands(SwitchStore switches, TimeProvider clock, ILogger<SwitchCommands> logger) : IDisposable
{
    public const int LongestPayload = 256;

    private const int LongestSuspensionMinutes = 365 * 24 * 60;

    // Enough for every switch of a hundred cameras at once.
    private readonly TokenBucketRateLimiter limiter = new(new()
    {
        TokenLimit = 1000,
        TokensPerPeriod = 20,
        ReplenishmentPeriod = TimeSpan.FromSeconds(1),
    });

    private bool flooded;

    public static long ParseFlag(string text) => text.Trim().ToLowerInvariant() switch
    {
        "on" or "true" or "yes" or "1" => 1,
        "off" or "false" or "no" or "0" => 0,
        _ => throw new SwitchRefusedException("The value must be ON or OFF."),
    };

    // Home Assistant sends a number entity's value as 30.0.
    public static long ParseWhole(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsInteger(number) && number is >= 0 and <= int.MaxValue
            ? (long)number
            : throw new SwitchRefusedException("The value must be a whole number.");

    /// <param name="topic">Without the prefix.</param>
    /// <exception cref="SwitchRefusedException">Nothing was changed.</exception>
    public Task RunAsync(string topic, string payload, CancellationToken ct) => topic.Split('/') switch
    {
        ["notifications", "set"] => switches.ArmAsync(ParseFlag(payload) == 1, ct),
        [var camera, "notifications", "suspend"] => switches.SetAsync(camera, Switch.SuspendedUntil, Until(payload), ct),
        [var camera, var name, "set"] when Switch.Public.FirstOrDefault(each => each.Name == name) is { } which =>
            switches.SetAsync(camera, which, which.IsFlag ? ParseFlag(payload) : ParseWhole(payload), ct),
        _ => throw new SwitchRefusedException(
            $"Egret has no such command. Its switches are {string.Join(", ", Switch.Public.Select(each => each.Name))}."),
    };

    /// <summary>Runs a command for a sender who cannot be answered.</summary>
    public async Task ObeyAsync(string topic, string payload, Func<Task> run)
    {
        using var lease = limiter.AttemptAcquire();
        if (!lease.IsAcquired)
        {
            if (!Interlocked.Exchange(ref flooded, true))
                LogFlooded(logger);
            return;
        }

        flooded &= limiter.GetStatistics()?.CurrentAvailablePermits < 100;
        try
        {
            await (payload.Length > LongestPayload ? throw new SwitchRefusedException("It is too long.") : run());
        }
        catch (Exception error) when (error is SwitchRefusedException || Database.IsOutage(error))
        {
            LogRefused(logger, ProblemList.Quote(payload), ProblemList.Quote(topic), error.Message);
        }
    }

    public void Dispose() => limiter.Dispose();

    [LoggerMessage(LogLevel.Warning, "The command {Payload} on {Topic} changes nothing: {Cause}")]
    private static partial void LogRefused(ILogger logger, string payload, string topic, string cause);

    [LoggerMessage(LogLevel.Warning, "More than 20 commands come a second. The rest are ignored.")]
    private static partial void LogFlooded(ILogger logger);

    private long Until(string payload) => ParseWhole(payload) switch
    {
        0 => 0,
        <= LongestSuspensionMinutes and var minutes => clock.GetUtcNow().AddMinutes(minutes).ToUnixTimeSeconds(),
        _ => throw new SwitchRefusedException($"A suspension lasts {LongestSuspensionMinutes} minutes at most."),
    };
}
