using System.Data.Common;
using System.Text.Json;
using Dapper;
using Egret.Contracts;
using Egret.Store;
using Google.Protobuf;

namespace Egret.Tracker;

/// <summary>
/// What a camera's next tracker needs: the state as of the last commit, and that commit's changes until they are on the bus.
/// </summary>
internal static class Checkpoints
{
    public static Schema Schema { get; } =
        new("trackers", ["CREATE TABLE tracker_states (camera TEXT PRIMARY KEY, state BYTEA NOT NULL, outbox BYTEA)"]);

    public static async Task<(byte[]? State, Changes? Unsent)> LoadAsync(DbConnection db, string camera)
    {
        var (state, outbox) = await db.QuerySingleOrDefaultAsync<(byte[]?, byte[]?)>(
            "SELECT state, outbox FROM tracker_states WHERE camera = @camera", new { camera });
        return (state, outbox is not null && JsonSerializer.Deserialize<byte[][][]>(outbox) is [var events, var incidents]
            ? new([.. events.Select(EventChange.Parser.ParseFrom)], [.. incidents.Select(IncidentChange.Parser.ParseFrom)])
            : null);
    }

    public static Task SaveAsync(DbTransaction transaction, string camera, byte[] state, Changes unsent)
    {
        var outbox = unsent.IsEmpty ? null : JsonSerializer.SerializeToUtf8Bytes(
            new IEnumerable<IMessage>[] { unsent.Events, unsent.Incidents }.Select(list =>
                list.Select(each => each.ToByteArray())));
        return transaction.Connection!.ExecuteAsync(
            """
            INSERT INTO tracker_states VALUES (@camera, @state, @outbox)
            ON CONFLICT (camera) DO UPDATE SET state = excluded.state, outbox = excluded.outbox
            """,
            new { camera, state, outbox },
            transaction);
    }

    public static Task MarkSentAsync(DbTransaction transaction, string camera) => transaction.Connection!.ExecuteAsync(
        "UPDATE tracker_states SET outbox = NULL WHERE camera = @camera", new { camera }, transaction);
}
