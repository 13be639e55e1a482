using Egret.Cluster.Leases;
using Egret.Contracts;
using Egret.Platform.Sharing;
using Egret.Store;

namespace Egret.Cluster;

/// <param name="State"><c>active</c>, <c>leaving</c>, <c>stopped</c>, or <c>lost</c> if it fell silent.</param>
/// <param name="Cameras">For each of its services, the cameras whose leases it has.</param>
public sealed record NodeView(
    string Name, string Address, string State, double LastSeen, IReadOnlyDictionary<string, List<string>> Cameras)
{
    public bool IsRunning => State is "active" or "leaving";
}

/// <summary>The cluster's processes, for people.</summary>
public static class ClusterView
{
    public static List<NodeView> Read(PostgresAddress address, TimeProvider clock, CancellationToken ct)
    {
        using var database = new PostgresDatabase(address, [LeaseTable.Schema]);
        using var db = database.Open(ct);
        return Of(new(LeaseTable.Nodes(db, clock.NowUs()).ToDictionary(node => node.Name), LeaseTable.Leases(db)));
    }

    internal static List<NodeView> Of(ClusterMembership membership)
    {
        var cameras = membership.Leases.Values.Where(lease => lease.Camera != CameraShare.Lead)
            .ToLookup(lease => (lease.Holder, lease.Service), lease => lease.Camera);
        return
        [
            .. membership.Nodes.Values.OrderBy(node => node.Name, StringComparer.Ordinal).Select(node => new NodeView(
                node.Name,
                node.Address,
                node switch
                {
                    { State: NodeState.Gone } => "stopped",
                    { Live: false } => "lost",
                    { State: NodeState.Leaving } => "leaving",
                    _ => "active",
                },
                Microseconds.ToSeconds(node.SeenUs),
                node.Services.ToDictionary(
                    service => service, service => cameras[(node.Name, service)].Order(StringComparer.Ordinal).ToList()))),
        ];
    }
}
