using System.Data.Common;
using Egret.Platform.Sharing;

namespace Egret.Cluster.Leases;

/// <summary>How a service's replicas divide the cameras.</summary>
public enum CameraDistribution
{
    /// <summary>They do not: any replica serves any camera.</summary>
    None,

    /// <summary>One replica holds all, and the others stand by.</summary>
    Standby,

    /// <summary>Each camera has one holder, which lets go as soon as it hears of a successor.</summary>
    Exclusive,

    /// <summary>The same, but it works on until the successor is ready, and remembers its cameras on its disk.</summary>
    Overlapping,
}

internal sealed class LeasedShare(string service, CameraDistribution distribution) : ICameraShare
{
    private volatile State state = new(new Dictionary<string, Lease?>());

    public string Service => service;

    public CameraDistribution Distribution => distribution;

    public IReadOnlyDictionary<string, Lease?> Held => state.Held;

    public Task Changed => state.Replaced.Task;

    public bool Holds(string camera) => Held.ContainsKey(distribution == CameraDistribution.Standby ? CameraShare.Lead : camera);

    public Lease? LeaseOf(string camera) =>
        Held.GetValueOrDefault(distribution == CameraDistribution.Standby ? CameraShare.Lead : camera);

    public Task<bool> ConfirmAsync(Lease lease, DbTransaction transaction) =>
        LeaseTable.ConfirmAsync(service, lease, transaction);

    /// <summary>Returns whether anything changed.</summary>
    public bool Hold(IReadOnlyDictionary<string, Lease?> held)
    {
        if (held.Count == Held.Count && held.All(each => Held.TryGetValue(each.Key, out var had) && had == each.Value))
            return false;
        Interlocked.Exchange(ref state, new(held)).Replaced.SetResult();
        return true;
    }

    private sealed record State(IReadOnlyDictionary<string, Lease?> Held)
    {
        public TaskCompletionSource Replaced { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
