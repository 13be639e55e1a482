using System.Collections.Frozen;
using Egret.Platform.Sharing;

namespace Egret.Cluster.Leases;

/// <summary>Stored by number.</summary>
internal enum NodeState
{
    Active,

    /// <summary>It still works and answers, but others are to take its cameras.</summary>
    Leaving,
    Gone,
}

/// <summary>A process of the cluster.</summary>
/// <param name="Incarnation">When it started, which tells it from an earlier process of its name.</param>
/// <param name="Offers">For each gRPC service that it answers, <c>CONTRACT=SERVICE</c>.</param>
internal sealed record Node(
    string Name, long Incarnation, string Address, string[] Services, string[] Offers, NodeState State, long SeenUs, bool Live);

/// <param name="Previous">The holder before, which works on until this one is <paramref name="Ready"/>.</param>
internal sealed record LeaseRow(
    string Service, string Camera, string Holder, long Incarnation, long Epoch, string? Previous, bool Ready);

/// <summary>Who is there, and who holds what, at one moment.</summary>
internal sealed record ClusterMembership(
    IReadOnlyDictionary<string, Node> Nodes, IReadOnlyDictionary<(string Service, string Camera), LeaseRow> Leases)
{
    public static ClusterMembership Empty { get; } =
        new(FrozenDictionary<string, Node>.Empty, FrozenDictionary<(string, string), LeaseRow>.Empty);

    public IEnumerable<Node> Running(string service) =>
        Nodes
            .Values.Where(node => node.Live && node.Services.Contains(service))
            .OrderBy(node => node.Name, StringComparer.Ordinal);

    public Node? LiveNode(string? name) => name is not null && Nodes.GetValueOrDefault(name) is { Live: true } node ? node : null;

    public bool IsPresent(Node node) => LiveNode(node.Name)?.Incarnation == node.Incarnation;

    public bool IsAttended(LeaseRow lease) => LiveNode(lease.Holder)?.Incarnation == lease.Incarnation;

    /// <summary>The service that answers a gRPC contract, if any process has ever said so.</summary>
    public string? ServiceOf(string contract) => Nodes.Values.SelectMany(node => node.Offers)
        .FirstOrDefault(offer => offer.StartsWith($"{contract}=", StringComparison.Ordinal))?[(contract.Length + 1)..];

    /// <summary>The replica to ask about a camera: its holder, or else the service's leader, or else any.</summary>
    public Node? Serving(string service, string camera) =>
        HolderOf(service, camera) ?? HolderOf(service, CameraShare.Lead) ?? Running(service).MinBy(node => node.State);

    /// <summary>Whether a heartbeat has told nothing new but the time.</summary>
    public bool IsLike(ClusterMembership other) => ReferenceEquals(Leases, other.Leases) && Nodes.Count == other.Nodes.Count
        && Nodes.Values.All(node => other.Nodes.GetValueOrDefault(node.Name) is { } was
            && (was.Incarnation, was.State, was.Live) == (node.Incarnation, node.State, node.Live));

    private Node? HolderOf(string service, string camera) => Leases.GetValueOrDefault((service, camera)) is { } lease
        ? (lease.Ready ? null : LiveNode(lease.Previous)) ?? LiveNode(lease.Holder)
        : null;
}

/// <summary>The membership as last read.</summary>
internal sealed class LiveMembership
{
    private volatile TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ClusterMembership Current { get; private set; } = ClusterMembership.Empty;

    /// <summary>Read it before <see cref="Current"/>.</summary>
    public Task Changed => changed.Task;

    /// <summary>Why the database could not be asked at the last heartbeat; null if it could.</summary>
    public string? Fault { get; set; } = "The cluster has not been joined yet.";

    public void Apply(ClusterMembership membership)
    {
        var news = !membership.IsLike(Current);
        Current = membership;
        if (news)
            Interlocked.Exchange(ref changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }
}
