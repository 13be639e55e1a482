using Egret.Cluster.Calls;
using Egret.Cluster.Leases;
using Egret.Platform.Sharing;

namespace Egret.Cluster;

internal sealed class Replicas(
    string service, string self, LiveMembership membership, Channels channels, Func<Heartbeat> heartbeat)
    : IReplicas
{
    public string Self => self;

    public bool InTouch => membership.Fault is null;

    public IReadOnlyList<Replica> Others =>
    [
        .. membership.Current.Running(service).Where(node => node.Name != self)
            .Select(node => new Replica(node.Name, NodeInvoker.To(node, channels, membership), node.State != NodeState.Active)),
    ];

    public string? HolderOf(string camera) => membership.Current.Leases.GetValueOrDefault((service, camera))?.Holder;

    public long? LastSeenUs(string name) => membership.Current.Nodes.GetValueOrDefault(name)?.SeenUs;

    public Task LeaveAsync(CancellationToken ct) => heartbeat().LeaveAsync(ct);
}
