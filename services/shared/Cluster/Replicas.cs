using Egret.Cluster.Calls;
using Egret.Cluster.Leases;
using Egret.Platform.Sharing;

namespace Egret.Cluster;

internal sealed class Replicas(string service, string self, LiveRoster roster, Channels channels, Func<Heartbeat> heartbeat)
    : IReplicas
{
    public string Self => self;

    public bool InTouch => roster.Fault is null;

    public IReadOnlyList<Replica> Others =>
    [
        .. roster.Current.Running(service).Where(node => node.Name != self)
            .Select(node => new Replica(node.Name, NodeInvoker.To(node, channels, roster), node.State != NodeState.Active)),
    ];

    public string? HolderOf(string camera) => roster.Current.Leases.GetValueOrDefault((service, camera))?.Holder;

    public long? LastSeenUs(string name) => roster.Current.Nodes.GetValueOrDefault(name)?.SeenUs;

    public Task LeaveAsync(CancellationToken ct) => heartbeat().LeaveAsync(ct);
}
