using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Platform.Rpc;
using Egret.Store.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Client = Egret.Contracts.HubService.HubServiceClient;

namespace Egret.Gateway.Nodes;

/// <param name="Enabled">Whether the config has a hub.</param>
internal sealed record HubState(
    bool Enabled, IReadOnlyList<string> Addresses, IReadOnlyList<string> Faults, IReadOnlyList<HubNode> Nodes);

/// <param name="LastHeard">Null for a node that only an earlier hub has heard.</param>
internal sealed record HubNode(
    string Id, string Name, double? LastHeard, bool Silent,
    IReadOnlyList<HubNodeView> Views, IReadOnlyList<NodeEventItem> Latest);

internal sealed record HubNodeView(string Id, string Name, string? Camera, double? LastPicture);

internal sealed record NodeSeries(string Series, IReadOnlyList<NodeReading> Readings);

/// <param name="Value">The mean of those that were merged.</param>
internal sealed record NodeReading(double Time, double Value, double Min, double Max);

internal static class NodeEndpoints
{
    private const long DayUs = 24 * 3600 * Microseconds.PerSecond;

    public static void MapNodes(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api/nodes").WithTags("Nodes");
        Query after = Query.Number("after", "Seconds since 1970."), before = Query.Number("before", "Seconds since 1970.");
        api.MapGet("", ListAsync).Describe("How the hub is, and each node with its views and its newest events.");
        api.MapGet("/{node}/events", EventsAsync).Describe(
            "A node's events, newest first.",
            after,
            before,
            Query.Flag("readings", "Whether the sensors' readings are among them. They are, unless told."),
            Query.Whole("limit", "Up to 10000. The default is 100."));
        api.MapGet("/{node}/readings", ReadingsAsync).Describe(
            "The readings of each of a node's sensors, oldest first. The default is the last day.",
            after,
            before,
            Query.Whole("points", "Readings are merged to at most so many, up to 5000. The default is 500."));
        api.MapDelete("/{node}", ForgetAsync).Describe("Forgets a node, its history and its cameras, until it sends again.");
    }

    private static async Task<HubState> ListAsync(Client hub, LiveConfig config, CancellationToken ct)
    {
        if (config.Current is not { Hub: not null } current)
            return new(false, [], [], []);
        var list = await hub.ListNodesAsync(new(), BriefCall.Options(ct));
        static double? Seconds(long us) => us == 0 ? null : Microseconds.ToSeconds(us);
        HubNodeView Describe(NodeView view) =>
            new(view.Id, view.Name, HubCameras.CameraOf(current, view.Id)?.Name, Seconds(view.PictureUs));
        return new(true, list.Addresses, list.Faults, [.. list.Nodes.Select(node => new HubNode(
            node.Id,
            node.Name,
            Seconds(node.HeardUs),
            node.Silent,
            [.. node.Views.Select(Describe)],
            [.. node.Latest.Select(NodeEventItem.Of)]))]);
    }

    private static async Task<IEnumerable<NodeEventItem>> EventsAsync(
        string node, HttpRequest request, NodeStore store, CancellationToken ct)
    {
        var query = new QueryReader(request);
        var events = await store.EventsAsync(
            node,
            query.TimeUs("after") ?? 0,
            query.TimeUs("before") ?? long.MaxValue,
            query.Flag("readings") ?? true,
            query.Whole("limit", 1, 10_000) ?? 100,
            ct);
        return events.Select(NodeEventItem.Of);
    }

    private static async Task<IEnumerable<NodeSeries>> ReadingsAsync(
        string node, HttpRequest request, NodeStore store, TimeProvider clock, CancellationToken ct)
    {
        var query = new QueryReader(request);
        var beforeUs = query.TimeUs("before") ?? clock.NowUs();
        var readings = await store.ReadingsAsync(
            node, query.TimeUs("after") ?? beforeUs - DayUs, beforeUs, query.Whole("points", 1, 5000) ?? 500, ct);
        return readings.Select(series => new NodeSeries(
            series.Key,
            [.. series.Select(span => new NodeReading(Microseconds.ToSeconds(span.TimeUs), span.Mean, span.Least, span.Most))]));
    }

    private static async Task<Done> ForgetAsync(string node, Client hub, CancellationToken ct)
    {
        await hub.ForgetNodeAsync(new() { Node = node }, BriefCall.Options(ct));
        return new("The node is forgotten.");
    }
}
