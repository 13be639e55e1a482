using System.Collections.Concurrent;
using Egret.Contracts;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Store.Retention;

/// <summary>
/// The hub's limits in force, each a number that keeps more the larger it is. The hub makes them follow the config, and the
/// leading recorder announces and confirms what is held, as it does for footage.
/// </summary>
public sealed class HubLimitStore(Database database, TimeProvider clock)
{
    public const string MaxGb = "hub.max_gb";
    public const string HistoryDays = "hub.history_days";

    private readonly ConcurrentDictionary<string, long> lastFollowed = new();

    public static Schema Schema { get; } = new("hub_limits",
    [
        """
        CREATE TABLE hub_limits (
            name TEXT PRIMARY KEY, in_force DOUBLE PRECISION NOT NULL, wanted DOUBLE PRECISION NOT NULL, held BYTEA);
        """,
    ]);

    /// <summary>Returns the limit in force. Until one is stored, there is none: <see cref="double.MaxValue"/>.</summary>
    /// <param name="bulk">Is given the limit in force. Says what the wanted one would delete, if that is much.</param>
    public async Task<double> FollowAsync(
        string name, double wanted, Func<double, Task<HeldDeletion?>> bulk, CancellationToken ct)
    {
        var passed = lastFollowed.TryGetValue(name, out var last) ? clock.GetElapsedTime(last) : TimeSpan.Zero;
        lastFollowed[name] = clock.GetTimestamp();
        var row =
            (await RowsAsync(ct)).FirstOrDefault(each => each.Name == name) ?? new(name, double.MaxValue, double.MaxValue, null);
        if (row.InForce == wanted && row.Held is null)
            return wanted;

        HeldDeletion? held = null;
        if (row.Wanted == wanted && row.Held is not null)
        {
            held = HeldDeletion.Parser.ParseFrom(row.Held);
            held.RemainingUs -= (long)passed.TotalMicroseconds;
        }
        else if (wanted < row.InForce && (held = await bulk(row.InForce)) is not null)
        {
            (held.Id, held.RemainingUs) = (Holds.IdOf($"{name} {wanted}"), Holds.LongestUs);
        }

        var next = held?.RemainingUs > 0
            ? row with { Wanted = wanted, Held = held.ToByteArray() }
            : new(name, wanted, wanted, null);
        // A confirmation that came meanwhile stands.
        await database.ExecuteAsync(
            """
            INSERT INTO hub_limits VALUES (@Name, @InForce, @Wanted, @Held) ON CONFLICT (name) DO UPDATE
            SET in_force = excluded.in_force, wanted = excluded.wanted, held = excluded.held WHERE hub_limits.in_force = @Before
            """,
            new { next.Name, next.InForce, next.Wanted, next.Held, Before = row.InForce },
            ct);
        return next.InForce;
    }

    /// <summary>Each limit that is stored, with what is held for it.</summary>
    public async Task<IEnumerable<(string Name, HeldDeletion? Held)>> ListAsync(CancellationToken ct) =>
        (await RowsAsync(ct)).Select(row => (row.Name, row.Held is null ? null : HeldDeletion.Parser.ParseFrom(row.Held)));

    /// <summary>Returns null if no such deletion is held.</summary>
    public async Task<HeldDeletion?> ConfirmAsync(string id, CancellationToken ct)
    {
        foreach (var row in (await RowsAsync(ct)).Where(row => row.Held is not null))
        {
            if (HeldDeletion.Parser.ParseFrom(row.Held) is var held && held.Id == id && await database.ExecuteAsync(
                "UPDATE hub_limits SET in_force = wanted, held = NULL WHERE name = @Name AND wanted = @Wanted", row, ct) > 0)
            {
                return held;
            }
        }

        return null;
    }

    private async Task<IEnumerable<Row>> RowsAsync(CancellationToken ct) =>
        (await database.QueryAsync<(string Name, double InForce, double Wanted, byte[]? Held)>(
            "SELECT name, in_force, wanted, held FROM hub_limits", null, ct))
        .Select(row => new Row(row.Name, row.InForce, row.Wanted, row.Held));

    private sealed record Row(string Name, double InForce, double Wanted, byte[]? Held);
}

public static class HubLimitRegistration
{
    public static IServiceCollection AddHubLimits(this IServiceCollection services)
    {
        services.TryAddSingleton<HubLimitStore>();
        return services.AddSchema(HubLimitStore.Schema);
    }
}
