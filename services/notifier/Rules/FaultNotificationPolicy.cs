using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Notifier.Rules;

/// <summary>
/// Decides when each channel hears of a fault, and that it is over. A fault that outlasts a rule's cooldown, or lasts into
/// its hours, is told then. It reads no clock and does no I/O.
/// </summary>
internal sealed class FaultNotificationPolicy
{
    private static readonly Dictionary<Trigger, (NoticeKind Failed, NoticeKind Well)> Kinds = new()
    {
        [Trigger.CameraOffline] = (NoticeKind.CameraOffline, NoticeKind.CameraOnline),
        [Trigger.DiskFailed] = (NoticeKind.DiskFailed, NoticeKind.DiskRecovered),
        [Trigger.NodeSilent] = (NoticeKind.NodeSilent, NoticeKind.NodeBack),
        [Trigger.DetectionFailed] = (NoticeKind.DetectionFailed, NoticeKind.DetectionRecovered),
        [Trigger.ChannelFailed] = (NoticeKind.ChannelFailed, NoticeKind.ChannelRecovered),
        [Trigger.StorageWarning] = (NoticeKind.StorageWarning, NoticeKind.StorageRecovered),
        [Trigger.SystemFailed] = (NoticeKind.SystemFailed, NoticeKind.SystemRecovered),
    };

    private readonly Dictionary<FaultKey, long> failingSinceUs = [], wellSinceUs = [];
    private readonly Dictionary<(string Channel, FaultKey Key), Notice> lastTold = [];

    /// <summary>Takes up what an earlier run told, oldest first, so that a restart repeats nothing.</summary>
    public void Recall(IEnumerable<Notice> told)
    {
        foreach (var notice in told)
        {
            foreach (var (trigger, _) in Kinds.Where(each => each.Value.Failed == notice.Kind || each.Value.Well == notice.Kind))
                lastTold[(notice.Channel, new(trigger, notice.Camera, notice.Node, notice.Fault))] = notice;
        }
    }

    public List<Notice> Step(NotificationRouter router, Faults faults, long nowUs)
    {
        var present = faults.Present().ToList();
        List<Notice> notices = [];
        foreach (var fault in present)
        {
            wellSinceUs.Remove(fault.Key);
            failingSinceUs.TryAdd(fault.Key, fault.SinceUs ?? nowUs);
            if (nowUs - failingSinceUs[fault.Key] >= fault.PatienceUs)
                notices.AddRange(TellOf(fault, router, nowUs));
        }

        var open = lastTold.Where(each => each.Value.Kind == Kinds[each.Key.Key.Trigger].Failed)
            .ToLookup(each => each.Key.Key, each => each.Value);
        var known = failingSinceUs.Keys.Union(open.Select(told => told.Key));
        foreach (var key in known.Except(present.Select(fault => fault.Key)).ToList())
        {
            if (!faults.ShowsWell(key))
            {
                failingSinceUs.Remove(key);
                wellSinceUs.Remove(key);
                continue;
            }

            wellSinceUs.TryAdd(key, nowUs);
            var sinceUs = wellSinceUs[key];
            if (nowUs - sinceUs < WellAfterSeconds(key.Trigger, isTold: open.Contains(key)) * Microseconds.PerSecond)
                continue;
            failingSinceUs.Remove(key);
            wellSinceUs.Remove(key);
            foreach (var told in open[key])
            {
                var over = NoticeOf(key, Kinds[key.Trigger].Well, sinceUs, told.Title, told.Detail);
                notices.Add(lastTold[(told.Channel, key)] = over.Address(told.Rule, told.Channel));
            }
        }

        return notices;
    }

    /// <summary>A full disk, a loose cable and a crashing worker fail in fits and starts. Those count as one fault.</summary>
    private static int WellAfterSeconds(Trigger trigger, bool isTold) => trigger switch
    {
        Trigger.DetectionFailed => 30,

        // After a start, the recorder takes a while to find its warnings again.
        Trigger.StorageWarning when isTold => 60,
        _ => 10,
    };

    private static Notice NoticeOf(FaultKey key, NoticeKind kind, long sinceUs, string title, string cause) => new()
    {
        Subject = $"{kind}/{key.Camera}{key.Node}{key.Name}/{sinceUs}",
        Kind = kind,
        Camera = key.Camera,
        Node = key.Node,
        Fault = key.Name,
        TimeUs = sinceUs,
        Title = title,
        Detail = cause,
    };

    private IEnumerable<Notice> TellOf(Fault fault, NotificationRouter router, long nowUs)
    {
        var (key, kind) = (fault.Key, Kinds[fault.Key.Trigger].Failed);
        var notice = NoticeOf(key, kind, failingSinceUs[key], fault.Title, fault.Cause);
        var failing = key.Trigger == Trigger.ChannelFailed ? key.Name : null;
        foreach (var (name, rule, channel) in router.RoutesOf(key.Trigger, key.Camera, failing))
        {
            var last = lastTold.GetValueOrDefault((channel, key));
            if (last?.Kind != kind && router.IsInHours(rule, nowUs)
                && (last is null || nowUs - last.TimeUs >= router.CooldownUs(rule, key.Camera)))
            {
                yield return lastTold[(channel, key)] = notice.Address(name, channel);
            }
        }
    }
}
