using Grpc.Core;

namespace Egret.Platform.Sharing;

/// <summary>A process that runs the same service. Its calls fail at once when it is found to be gone.</summary>
public sealed record Replica(string Name, CallInvoker Calls, bool Leaving);

/// <summary>The other replicas of one service, for a service whose replicas hold data. Registered only in a cluster.</summary>
public interface IReplicas
{
    /// <summary>This process's name, which outlasts a restart.</summary>
    string Self { get; }

    /// <summary>Whether the database answered the last heartbeat. While it does not, the rest is as last known.</summary>
    bool InTouch { get; }

    IReadOnlyList<Replica> Others { get; }

    string? HolderOf(string camera);

    /// <summary>When a process was last heard of, if it is remembered.</summary>
    long? LastSeenUs(string name);

    /// <summary>Hands every camera over, and takes none until the process restarts.</summary>
    Task LeaveAsync(CancellationToken ct);
}
