using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Egret.Hub;

/// <summary>Counts what becomes of messages, and holds what is wrong now. It logs each kind of refusal once a minute.</summary>
internal sealed partial class HubCounters(TimeProvider clock, ILogger<HubCounters> logger)
{
    private readonly long[] counts = new long[Enum.GetValues<Outcome>().Length];
    private readonly ConcurrentDictionary<Outcome, long> loggedAt = new();
    private readonly ConcurrentDictionary<string, string> faults = new();
    private long disconnects;

    public long Disconnects => Volatile.Read(ref disconnects);

    public IEnumerable<string> Faults => faults.Values.Order(StringComparer.Ordinal);

    /// <summary>Where the hub listens. Null while it does not run.</summary>
    public IReadOnlyList<string>? Addresses { get; set; }

    public long CountOf(Outcome outcome) => Volatile.Read(ref counts[(int)outcome]);

    public void CountDisconnect() => Interlocked.Increment(ref disconnects);

    public void Count(Receipt receipt)
    {
        Interlocked.Increment(ref counts[(int)receipt.Outcome]);
        if (receipt.Reason is "")
            return;
        if (loggedAt.TryGetValue(receipt.Outcome, out var at) && clock.GetElapsedTime(at).TotalMinutes < 1)
            return;
        loggedAt[receipt.Outcome] = clock.GetTimestamp();
        LogRefused(logger, receipt.Reason);
    }

    /// <param name="fault">Null once that part works again.</param>
    public void Report(string part, string? fault)
    {
        if (fault is null)
            faults.TryRemove(part, out _);
        else
            faults[part] = fault;
    }

    public void ClearFaults() => faults.Clear();

    [LoggerMessage(LogLevel.Warning, "The hub turned a message down: {Reason}. egret_hub_messages_total counts the rest.")]
    private static partial void LogRefused(ILogger logger, string reason);
}
