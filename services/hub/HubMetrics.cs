using System.Diagnostics.Metrics;
using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Egret.Hub.Nodes;
using Egret.ImageZmq;
using Egret.Platform;

namespace Egret.Hub;

/// <summary>Labels hold ids, never what a sender wrote. With no hub in the config there are no series.</summary>
internal sealed class HubMetrics(NodeRegistry registry, HubCounters counters, LiveConfig config) : Instruments("Egret.Hub")
{
    private IEnumerable<EdgeNode> Nodes => WithHub(registry.List());

    protected override void Create()
    {
        Meter.CreateObservableCounter(
            "egret.hub.messages",
            () => WithHub(Enum.GetValues<Outcome>().Select(outcome => new Measurement<long>(
                counters.CountOf(outcome), Tag("outcome", JsonNamingPolicy.SnakeCaseLower.ConvertName(outcome.ToString()))))),
            description: "Messages from nodes, by what became of them.");
        Meter.CreateObservableCounter(
            "egret.hub.disconnects",
            () => WithHub([new Measurement<long>(counters.Disconnects)]),
            description: "Senders whose connection has ended, be it in the middle of a request.");
        Meter.CreateObservableCounter(
            "egret.hub.broken_connections",
            () => WithHub([new Measurement<long>(IoGuard.Dropped)]),
            description: "Connections that were ended for a malformed handshake or command.");
        Meter.CreateObservableGauge(
            "egret.node.up",
            () => Nodes.Select(node => new Measurement<int>(node.Silent ? 0 : 1, Tag("node", node.Id))),
            description: "0 while the node is silent.");
        Meter.CreateObservableGauge(
            "egret.node.last_heard",
            () => Nodes.Select(node => new Measurement<double>(Microseconds.ToSeconds(node.HeardUs), Tag("node", node.Id))),
            "s",
            "When the node last sent anything, since 1970.");
        Meter.CreateObservableGauge(
            "egret.node.reading",
            () => Nodes.SelectMany(node => node.Latest).Where(told => told.HasValue).Select(told =>
                new Measurement<double>(told.Value, Tag("node", told.Node), Tag("sensor", told.Series), Tag("unit", told.Unit))),
            description: "Each sensor's newest reading.");
    }

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    private IEnumerable<T> WithHub<T>(IEnumerable<T> items) => config.Current.Hub is null ? [] : items;
}
