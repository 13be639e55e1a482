using System.Data.Common;
using Dapper;
using Egret.Platform.Sharing;
using Egret.Store;

namespace Egret.Cluster.Leases;

/// <summary>
/// The membership in PostgreSQL. A lease lasts while its holder's heartbeat does, so a thousand cameras cost one write a second.
/// Ages are by the database's clock, so machines need not agree on the time.
/// </summary>
internal static class LeaseTable
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(3);

    public static Schema Schema { get; } = new("leases",
    [
        """
        CREATE TABLE nodes (
            name TEXT PRIMARY KEY, incarnation BIGINT NOT NULL, address TEXT NOT NULL, services TEXT NOT NULL,
            offers TEXT NOT NULL, state BIGINT NOT NULL, seen_at TIMESTAMPTZ NOT NULL) WITH (fillfactor = 30);
        CREATE TABLE leases (
            service TEXT NOT NULL, camera TEXT NOT NULL, holder TEXT NOT NULL, incarnation BIGINT NOT NULL,
            epoch BIGINT NOT NULL, previous TEXT, ready BOOLEAN NOT NULL,
            PRIMARY KEY (service, camera));
        CREATE TABLE lease_version (version BIGINT NOT NULL);
        INSERT INTO lease_version VALUES (0);
        """,
    ]);

    private const string NodeColumns =
        "name, incarnation, address, services, offers, state, (extract(epoch FROM now() - seen_at) * 1000000)::BIGINT";

    /// <summary>A heartbeat must not wait for the disk. Whatever is fenced by a lease is flushed after it.</summary>
    public static void Prepare(DbConnection db) => db.Execute(
        """
        SET synchronous_commit = off;
        DELETE FROM nodes WHERE seen_at < now() - INTERVAL '1 day' AND name NOT IN (SELECT holder FROM leases)
        """);

    /// <summary>Says that a process is alive. Returns all processes, and a number that changes with the leases.</summary>
    public static (List<Node> Nodes, long Version) Beat(DbConnection db, Node self, long nowUs)
    {
        using var results = db.QueryMultiple(
            $"""
            INSERT INTO nodes VALUES (@Name, @Incarnation, @Address, @Services, @Offers, @State, now())
            ON CONFLICT (name) DO UPDATE SET
                incarnation = @Incarnation, address = @Address, services = @Services, offers = @Offers, state = @State,
                seen_at = now()
            WHERE nodes.incarnation <= @Incarnation OR nodes.seen_at < now() - @Lifetime;
            SELECT {NodeColumns} FROM nodes;
            SELECT version FROM lease_version
            """,
            new
            {
                self.Name,
                self.Incarnation,
                self.Address,
                Services = string.Join(',', self.Services),
                Offers = string.Join(',', self.Offers),
                State = (long)self.State,
                Lifetime,
            });
        return (NodesOf(results.Read<(string, long, string, string, string, long, long)>(), nowUs), results.ReadSingle<long>());
    }

    public static List<Node> Nodes(DbConnection db, long nowUs) =>
        NodesOf(db.Query<(string, long, string, string, string, long, long)>($"SELECT {NodeColumns} FROM nodes"), nowUs);

    public static Dictionary<(string, string), LeaseRow> Leases(DbConnection db) =>
        db.Query<LeaseRow>("SELECT service, camera, holder, incarnation, epoch, previous, ready FROM leases")
            .ToDictionary(lease => (lease.Service, lease.Camera));

    /// <summary>
    /// Takes those leases that are still at the epoch seen, which is 0 for one that did not exist. One that a holder's
    /// transaction has locked is left for the next heartbeat.
    /// </summary>
    public static void Take(
        DbConnection db, Node self, string service, IReadOnlyList<(string Camera, long Epoch, bool Ready)> wanted) => db.Execute(
        """
        UPDATE lease_version SET version = version + 1;
        WITH free AS (
            SELECT camera, wanted.ready FROM leases JOIN unnest(@Cameras, @Epochs, @Ready) wanted (camera, epoch, ready)
            USING (camera, epoch) WHERE service = @service FOR UPDATE OF leases SKIP LOCKED)
        UPDATE leases SET previous = holder, holder = @Name, incarnation = @Incarnation, epoch = epoch + 1, ready = free.ready
        FROM free WHERE service = @service AND leases.camera = free.camera;
        INSERT INTO leases SELECT @service, camera, @Name, @Incarnation, 1, NULL, TRUE
        FROM unnest(@Cameras, @Epochs) wanted (camera, epoch) WHERE epoch = 0 ON CONFLICT DO NOTHING
        """,
        new
        {
            self.Name,
            self.Incarnation,
            service,
            Cameras = wanted.Select(each => each.Camera).ToArray(),
            Epochs = wanted.Select(each => each.Epoch).ToArray(),
            Ready = wanted.Select(each => each.Ready).ToArray(),
        });

    public static void MarkReady(DbConnection db, Node self, string service, string[] cameras) => db.Execute(
        """
        UPDATE lease_version SET version = version + 1;
        UPDATE leases SET ready = TRUE WHERE service = @service AND holder = @Name AND camera = ANY(@cameras)
        """,
        new { self.Name, service, cameras });

    /// <summary>The time limit ends the transaction of a holder that freezes, which would otherwise keep its lease.</summary>
    public static async Task<bool> ConfirmAsync(string service, Lease lease, DbTransaction transaction) =>
        await transaction.Connection!.ExecuteScalarAsync<string>(
            """
            SELECT set_config('idle_in_transaction_session_timeout', '4s', TRUE) FROM leases
            WHERE service = @service AND camera = @Camera AND epoch = @Epoch FOR SHARE
            """,
            new { service, lease.Camera, lease.Epoch },
            transaction) is not null;

    private static List<Node> NodesOf(
        IEnumerable<(string Name, long Incarnation, string Address, string Services, string Offers, long State, long AgeUs)> rows,
        long nowUs) =>
    [
        .. rows.Select(row => new Node(
            row.Name,
            row.Incarnation,
            row.Address,
            row.Services.Split(','),
            row.Offers.Split(','),
            (NodeState)row.State,
            nowUs - row.AgeUs,
            (NodeState)row.State != NodeState.Gone && row.AgeUs < Lifetime.TotalMicroseconds)),
    ];
}
