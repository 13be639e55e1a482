using System.Data.Common;
using System.Text.Json;
using Dapper;
using Egret.Contracts;
using Egret.Store;
using Google.Protobuf;

namespace Egret.Events;

/// <summary>A tracker's state, which is committed together with the changes that led to it.</summary>
/// <param name="Fence">In a cluster, begins each transaction, and throws if another tracker has taken the camera.</param>
public sealed record Checkpoint(string Camera, byte[] State, Func<DbTransaction, Task>? Fence);

/// <summary>
/// What a camera's next tracker needs: the state as of the last commit, and that commit's changes until they are on the bus.
/// </summary>
internal static class Checkpoints
{
    public static Schema Schema { get; } =
        new("trackers", ["CREATE TABLE tracker_states (camera TEXT PRIMARY KEY, state BYTEA NOT NULL, outbox BYTEA)"]);

    public static async Task<(byte[]? State, Changes Unsent)> LoadAsync(DbConnection db, string camera)
    {
        var (state, outbox) = await db.QuerySingleOrDefaultAsync<(byte[]?, byte[]?)>(
            "SELECT state, outbox FROM tracker_states WHERE camera = @camera", new { camera });
        return (state, outbox is not null && JsonSerializer.Deserialize<byte[][][]>(outbox) is [var events, var incidents]
            ? new([.. events.Select(EventChange.Parser.ParseFrom)], [.. incidents.Select(IncidentChange.Parser.ParseFrom)])
            : Changes.None);
    }

    public static Task SaveAsync(DbTransaction transaction, Checkpoint checkpoint, Changes unsent)
    {
        // A single process's bus dies with it, so noting what has yet to be put there would only wear the disk.
        var outbox = unsent.IsEmpty || checkpoint.Fence is null ? null : JsonSerializer.SerializeToUtf8Bytes(
            new IEnumerable<IMessage>[] { unsent.Events, unsent.Incidents }.Select(list =>
                list.Select(each => each.ToByteArray())));
        return transaction.ExecuteAsync(
            """
            INSERT INTO tracker_states VALUES (@Camera, @State, @outbox)
            ON CONFLICT (camera) DO UPDATE SET state = excluded.state, outbox = excluded.outbox
            """,
            new { checkpoint.Camera, checkpoint.State, outbox });
    }

    public static Task<int> MarkSentAsync(DbTransaction transaction, string camera) =>
        transaction.ExecuteAsync("UPDATE tracker_states SET outbox = NULL WHERE camera = @camera", new { camera });
}
