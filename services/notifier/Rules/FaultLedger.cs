using Egret.Config;
using Egret.Contracts;

namespace Egret.Notifier.Rules;

/// <summary>
/// Decides when each channel hears that a camera, a node or the disk has failed, and that it is well again. A fault that
/// outlasts a rule's cooldown, or lasts into its hours, is told then. It reads no clock and does no I/O.
/// </summary>
internal sealed class FaultLedger
{
    // A full disk fails in fits and starts.
    private const long WellAfterUs = 10 * Microseconds.PerSecond;

    private readonly Dictionary<Thing, (bool Failing, long SinceUs)> conditions = [];
    private readonly Dictionary<(string Channel, Thing Thing), Notice> lastTold = [];

    /// <summary>Takes up what an earlier run told, oldest first, so that a restart repeats nothing.</summary>
    public void Recall(IEnumerable<Notice> told)
    {
        foreach (var notice in told)
            lastTold[(notice.Channel, new(notice.Camera, notice.Node))] = notice;
    }

    /// <param name="status">Null if the recorder does not answer.</param>
    /// <param name="hub">Null if there is none, or it does not answer.</param>
    public List<Notice> Step(EgretConfig config, RecorderStatus? status, long nowUs, NodeList? hub = null)
    {
        var book = new Rulebook(config);
        List<Notice> notices = [];
        var nodes = hub?.Nodes.ToList() ?? [];
        // A silent node is told of once, and not for each of its cameras too.
        var unseen = nodes.Where(node => node.Silent).SelectMany(node => node.Views, (_, view) => view.Id).ToHashSet<string?>();
        var cameras = config.Cameras.Values.Where(camera => camera.Enabled && !unseen.Contains(HubCameras.ViewOf(camera)))
            .Select(camera => new Thing(camera.Name)).ToList();
        var things = cameras.Concat(nodes.Select(node => new Thing(Node: node.Id))).Append(Thing.Disk);
        foreach (var gone in conditions.Keys.Except(things).ToList())
            conditions.Remove(gone);
        foreach (var camera in cameras)
        {
            var inputs = status?.Inputs.Where(input => input.Camera == camera.Camera).ToList() ?? [];
            var cause = inputs is [] ? "No recorder is reading it." : inputs.Find(input => !input.Online)?.Error;
            Judge(camera, cause, Microseconds.FromSeconds(config.Notifications.OfflineAfter));
        }

        foreach (var node in nodes)
            Judge(new(Node: node.Id), node.Silent ? "Check its power and its network." : null, patienceUs: 0, node.HeardUs);
        if (status is not null)
            Judge(Thing.Disk, status.StorageFaults.FirstOrDefault(), patienceUs: 0);
        return notices;

        void Judge(Thing thing, string? cause, long patienceUs, long? failingSinceUs = null)
        {
            if (!conditions.TryGetValue(thing, out var condition) || condition.Failing != cause is not null)
                condition = conditions[thing] = (cause is not null, cause is null ? nowUs : failingSinceUs ?? nowUs);
            if (nowUs - condition.SinceUs < (condition.Failing ? patienceUs : WellAfterUs))
                return;
            var (camera, (trigger, failed, well)) = (thing.Camera, thing.Kinds);
            var kind = condition.Failing ? failed : well;
            var notice = new Notice
            {
                Subject = $"{kind}/{camera}{thing.Node}/{condition.SinceUs}",
                Kind = kind,
                Camera = camera,
                Node = thing.Node,
                TimeUs = condition.SinceUs,
                Detail = cause ?? "",
            };
            foreach (var (name, rule) in book.Rules)
            {
                foreach (var channel in book.ChannelsOf(rule))
                {
                    var last = lastTold.GetValueOrDefault((channel, thing));
                    var isNews = !condition.Failing ? last?.Kind == failed
                        : last?.Kind != failed && book.Covers(rule, trigger, camera, nowUs)
                            && (last is null || nowUs - last.TimeUs >= book.CooldownUs(rule, camera));
                    var sender = condition.Failing ? name : last?.Rule ?? name;
                    if (isNews)
                        notices.Add(lastTold[(channel, thing)] = Rulebook.Address(notice, sender, channel));
                }
            }
        }
    }

    /// <summary>A camera, a node, or with neither the disk.</summary>
    private sealed record Thing(string Camera = "", string Node = "")
    {
        public static Thing Disk { get; } = new();

        public (Trigger Trigger, NoticeKind Failed, NoticeKind Well) Kinds =>
            Camera != "" ? (Trigger.CameraOffline, NoticeKind.CameraOffline, NoticeKind.CameraOnline)
            : Node != "" ? (Trigger.NodeSilent, NoticeKind.NodeSilent, NoticeKind.NodeBack)
            : (Trigger.DiskFailed, NoticeKind.DiskFailed, NoticeKind.DiskRecovered);
    }
}
