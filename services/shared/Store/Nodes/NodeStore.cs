using Dapper;
using Egret.Config;
using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Store.Nodes;

/// <summary>The readings of one stretch of time.</summary>
public sealed record ReadingSpan(long TimeUs, double Mean, double Least, double Most);

/// <summary>What the hub has heard from its nodes: their views, events and readings. Every write can be repeated.</summary>
public sealed class NodeStore(Database database)
{
    internal static readonly Schema Schema = new("nodes",
    [
        """
        CREATE TABLE node_views (
            id TEXT PRIMARY KEY,
            node TEXT NOT NULL,
            node_name TEXT NOT NULL,
            name TEXT NOT NULL,
            tracked BIGINT NOT NULL);
        CREATE TABLE node_events (
            node TEXT NOT NULL,
            time_us BIGINT NOT NULL,
            key BIGINT NOT NULL,
            series TEXT NOT NULL,
            value DOUBLE PRECISION,
            body BYTEA NOT NULL,
            PRIMARY KEY (node, time_us, key));
        """,
    ]);

    public async Task<IReadOnlyList<HubView>> ViewsAsync(CancellationToken ct) =>
        [.. (await NodesAsync(ct)).SelectMany(node => node.Views).Select(view => new HubView(view.Id, view.Tracked))];

    /// <summary>The nodes that have views, with their names and those alone.</summary>
    public async Task<IEnumerable<EdgeNode>> NodesAsync(CancellationToken ct)
    {
        var rows = await database.QueryAsync<(string Id, string Node, string NodeName, string Name, long Tracked)>(
            "SELECT id, node, node_name, name, tracked FROM node_views ORDER BY id", null, ct);
        return rows.GroupBy(row => row.Node, (id, views) => new EdgeNode
        {
            Id = id,
            Name = views.First().NodeName,
            Views = { views.Select(view => new NodeView { Id = view.Id, Name = view.Name, Tracked = view.Tracked != 0 }) },
        });
    }

    public Task SaveViewsAsync(IEnumerable<EdgeNode> nodes, CancellationToken ct) => database.ExecuteAsync(
        """
        INSERT INTO node_views VALUES (@Id, @Node, @NodeName, @Name, @Tracked)
        ON CONFLICT (id) DO UPDATE SET tracked = excluded.tracked
        """,
        nodes.SelectMany(
            node => node.Views,
            (node, view) => new { view.Id, Node = node.Id, NodeName = node.Name, view.Name, Tracked = view.Tracked ? 1 : 0 }),
        ct);

    /// <summary>Returns those that were not there already.</summary>
    public Task<List<NodeEvent>> AddAsync(IEnumerable<NodeEvent> events, CancellationToken ct) => database.WriteAsync(
        async (db, transaction) =>
        {
            List<NodeEvent> added = [];
            foreach (var each in events)
            {
                var rows = await db.ExecuteAsync(
                    "INSERT INTO node_events VALUES (@Node, @TimeUs, @Key, @Series, @Value, @Body) ON CONFLICT DO NOTHING",
                    new
                    {
                        each.Node,
                        each.TimeUs,
                        each.Key,
                        each.Series,
                        Value = each.HasValue ? each.Value : (double?)null,
                        Body = each.ToByteArray(),
                    },
                    transaction);
                if (rows > 0)
                    added.Add(each);
            }

            return added;
        },
        ct);

    /// <summary>Newest first.</summary>
    public async Task<IEnumerable<NodeEvent>> EventsAsync(
        string node, long afterUs, long beforeUs, bool withReadings, int limit, CancellationToken ct) =>
        (await database.QueryAsync<byte[]>(
            $"""
            SELECT body FROM node_events
            WHERE node = @node AND time_us > @afterUs AND time_us < @beforeUs {(withReadings ? "" : "AND value IS NULL")}
            ORDER BY time_us DESC LIMIT @limit
            """,
            new { node, afterUs, beforeUs, limit },
            ct)).Select(body => NodeEvent.Parser.ParseFrom(body));

    /// <summary>Each series' readings, oldest first. Those within one of so many equal spans are merged.</summary>
    public async Task<ILookup<string, ReadingSpan>> ReadingsAsync(
        string node, long afterUs, long beforeUs, int spans, CancellationToken ct) =>
        (await database.QueryAsync<(string Series, long TimeUs, double Mean, double Least, double Most)>(
            """
            SELECT series, MAX(time_us) AS newest_us, AVG(value), MIN(value), MAX(value) FROM node_events
            WHERE node = @node AND time_us > @afterUs AND time_us < @beforeUs AND value IS NOT NULL
            GROUP BY series, (time_us - @afterUs) / @spanUs ORDER BY newest_us
            """,
            new { node, afterUs, beforeUs, spanUs = (Math.Max(0, beforeUs - afterUs) / spans) + 1 },
            ct)).ToLookup(row => row.Series, row => new ReadingSpan(row.TimeUs, row.Mean, row.Least, row.Most));

    /// <summary>Keeps of a node no event older than that, and of the rest so many.</summary>
    public Task TrimAsync(string node, long oldestUs, int most, CancellationToken ct) => database.ExecuteAsync(
        """
        DELETE FROM node_events WHERE node = @node AND time_us < @oldestUs;
        DELETE FROM node_events WHERE node = @node AND time_us <=
            (SELECT time_us FROM node_events WHERE node = @node ORDER BY time_us DESC LIMIT 1 OFFSET @most)
        """,
        new { node, oldestUs, most },
        ct);

    /// <summary>The events and readings of all nodes, from one time up to another.</summary>
    public Task<long> CountAsync(long fromUs, long toUs, CancellationToken ct) => database.FindAsync<long>(
        "SELECT COUNT(*) FROM node_events WHERE time_us >= @fromUs AND time_us < @toUs", new { fromUs, toUs }, ct);

    public Task ForgetAsync(string node, CancellationToken ct) => database.ExecuteAsync(
        "DELETE FROM node_views WHERE node = @node; DELETE FROM node_events WHERE node = @node", new { node }, ct);
}
