using System.Data.Common;
using Egret.Config;
using Egret.Platform.Sharing;
using Microsoft.Extensions.Logging;

namespace Egret.Cluster.Leases;

/// <summary>Takes this replica's part of one service's cameras, and lets go of those that others have taken.</summary>
internal sealed partial class LeaseManager(
    LeasedShare share, ICameraReadiness? readiness, SavedAssignment? saved, TimeProvider clock, ILogger logger)
{
    // Past this, a successor that is still waiting for a keyframe is left to it.
    private static readonly TimeSpan LongestOverlap = TimeSpan.FromSeconds(15);

    // Those who watch the camera through this replica hear of its successor within a heartbeat.
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1.5);

    private readonly Dictionary<string, (Predecessor Earlier, long At)> taken = [];
    private readonly Dictionary<string, long> relievedAt = [];
    private (ClusterMembership Membership, EgretConfig Config, List<string> Cameras)? planned;

    public LeasedShare Share => share;

    /// <summary>Returns whether it has changed the leases.</summary>
    public bool Claim(DbConnection db, ClusterMembership membership, Node self, EgretConfig config)
    {
        List<(string, long, bool)> wanted = [];
        foreach (var camera in PartOf(membership, self, config))
        {
            var lease = membership.Leases.GetValueOrDefault((share.Service, camera));
            if (IsOf(self, lease))
                continue;
            var other = lease is not null && lease.Holder != self.Name;
            var handover = other && membership.IsAttended(lease!);
            var lostUs = other && !handover ? membership.Nodes.GetValueOrDefault(lease!.Holder)?.SeenUs : null;
            taken[camera] = (new(other, lostUs), clock.GetTimestamp());
            wanted.Add((camera, lease?.Epoch ?? 0, !handover || !Overlaps(camera)));
        }

        if (wanted.Count > 0)
            LeaseTable.Take(db, self, share.Service, wanted);

        string[] ready = [.. share.Held.Keys.Where(camera =>
            membership.Leases.GetValueOrDefault((share.Service, camera)) is { Ready: false } lease && IsOf(self, lease)
            && (
                readiness?.IsReady(camera) != false
                || clock.GetElapsedTime(taken.GetValueOrDefault(camera).At) > LongestOverlap)),
    ];
        if (ready.Length > 0)
            LeaseTable.MarkReady(db, self, share.Service, ready);
        return wanted.Count + ready.Length > 0;
    }

    public void Follow(ClusterMembership membership, Node self)
    {
        Dictionary<string, Lease?> held = [];
        foreach (var lease in membership.Leases.Values.Where(lease => lease.Service == share.Service))
        {
            if (IsOf(self, lease))
                held[lease.Camera] = new(lease.Camera, lease.Epoch, taken.GetValueOrDefault(lease.Camera).Earlier);
            else if (share.Held.ContainsKey(lease.Camera) && Overlaps(lease.Camera) && IsStillNeeded(membership, lease))
                held[lease.Camera] = null;
        }

        foreach (var camera in relievedAt.Keys.Where(camera => !held.TryGetValue(camera, out var own) || own is not null)
            .ToList())
        {
            relievedAt.Remove(camera);
        }
        Hold(held);
    }

    /// <summary>
    /// Without the database nothing is let go. A recorder also takes up the cameras that it had before it restarted, and its
    /// part of those that were added since: an overlap beats a gap.
    /// </summary>
    public void CarryOn(ClusterMembership lastKnown, Node self, EgretConfig config)
    {
        if (saved is null)
            return;
        var more = lastKnown.Nodes.Count == 0
            ? saved.Read()
            : PartOf(lastKnown, self, config).Where(camera => !lastKnown.Leases.ContainsKey((share.Service, camera)));
        var held = share.Held.ToDictionary();
        foreach (var camera in more)
            held.TryAdd(camera, null);
        Hold(held);
    }

    /// <summary>Whether there is something left to hand over, and somebody to take it.</summary>
    public bool AwaitsSuccessor(ClusterMembership membership, EgretConfig config) =>
        membership.Running(share.Service).Any(node => node.State == NodeState.Active)
        && CamerasOf(config).Append(CameraShare.Lead).Any(share.Held.ContainsKey);

    private static bool IsOf(Node self, LeaseRow? lease) => lease?.Holder == self.Name && lease.Incarnation == self.Incarnation;

    private bool Overlaps(string camera) => share.Distribution == CameraDistribution.Overlapping && camera != CameraShare.Lead;

    private IEnumerable<string> CamerasOf(EgretConfig config) => share.Distribution == CameraDistribution.Standby
        ? []
        : config.Cameras.Where(camera => camera.Value.Enabled).Select(camera => camera.Key);

    private bool IsStillNeeded(ClusterMembership membership, LeaseRow lease)
    {
        if (!lease.Ready || !membership.IsAttended(lease))
            return true;
        relievedAt.TryAdd(lease.Camera, clock.GetTimestamp());
        return clock.GetElapsedTime(relievedAt[lease.Camera]) < Linger;
    }

    private List<string> PartOf(ClusterMembership membership, Node self, EgretConfig config)
    {
        if (planned is { } last && last.Membership.IsLike(membership) && ReferenceEquals(last.Config, config))
            return last.Cameras;
        List<string> replicas =
            [.. membership.Running(share.Service).Where(node => node.State == NodeState.Active).Select(node => node.Name)];
        List<string> Mine(IEnumerable<string> cameras) => LeasePlan
            .Of(cameras, replicas, camera => membership.Leases.GetValueOrDefault((share.Service, camera))?.Holder)
            .GetValueOrDefault(self.Name, []);
        planned = (membership, config, [.. Mine(CamerasOf(config)), .. Mine([CameraShare.Lead])]);
        return planned.Value.Cameras;
    }

    private void Hold(Dictionary<string, Lease?> held)
    {
        List<string> cameras = [.. held.Keys.Where(camera => camera != CameraShare.Lead)];
        var before = share.Held;
        ClusterMetrics.LeasesHeld.Record(cameras.Count, new KeyValuePair<string, object?>("service", share.Service));
        if (!share.Hold(held))
            return;
        Tell("takes", [.. held.Keys.Except(before.Keys)]);
        Tell("lets go of", [.. before.Keys.Except(held.Keys)]);
        saved?.Write(cameras);
    }

    private void Tell(string deed, List<string> cameras)
    {
        if (cameras.Remove(CameraShare.Lead) && share.Distribution == CameraDistribution.Standby)
            cameras.Add("the lead");
        var which = cameras.Count > 10 ? $"{cameras.Count} cameras" : string.Join(", ", cameras.Order(StringComparer.Ordinal));
        if (cameras.Count > 0)
            LogChanged(logger, share.Service, deed, which);
    }

    [LoggerMessage(LogLevel.Information, "This {Service} {Deed} {Cameras}.")]
    private static partial void LogChanged(ILogger logger, string service, string deed, string cameras);
}
