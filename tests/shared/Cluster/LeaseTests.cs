using CsCheck;
using Egret.Cluster.Leases;
using Egret.Store;

namespace Egret.Cluster.Tests;

public sealed class LeaseTests
{
    [Fact]
    public void A_plan_is_even_moves_the_least_and_then_stands()
    {
        Gen.Select(Gen.Int[1, 6], Gen.Int[-1, 7].Array[0, 40]).Sample(
            (count, holders) =>
            {
                List<string> replicas = [.. Enumerable.Range(0, count).Select(number => $"{number}")];
                var before = holders.Index().ToDictionary(each => $"camera{each.Index}", each => $"{each.Item}");

                var plan = LeasePlan.Of(before.Keys, replicas, camera => before[camera]);

                var after = plan.SelectMany(share => share.Value, (share, camera) => (camera, share.Key)).ToDictionary();
                Assert.Equal(before.Count, after.Count);
                Assert.InRange(plan.Values.Max(share => share.Count) - plan.Values.Min(share => share.Count), 0, 1);
                Assert.All(plan, share => Assert.Equal(
                    Math.Min(share.Value.Count, before.Values.Count(holder => holder == share.Key)),
                    share.Value.Count(camera => before[camera] == share.Key)));
                Assert.All(
                    LeasePlan.Of(after.Keys, replicas, camera => after[camera]),
                    share => Assert.Equal(plan[share.Key].Order(), share.Value.Order()));
            },
            seed: "0000000000001",
            iter: 300);
    }

    [Fact, Slow]
    public async Task A_lease_goes_to_one_taker_and_fences_out_its_last_holder()
    {
        using var server = await PostgresServer.StartAsync();
        using var database = new PostgresDatabase(PostgresAddress.Parse(server.Url), [LeaseTable.Schema]);
        using var db = database.Open(default);
        void Take(string name, long epoch) =>
            LeaseTable.Take(db, new(name, 1, "", [], [], NodeState.Active, 0, true), "tracker", [("door", epoch, true)]);
        (string, long) Holder() => LeaseTable.Leases(db).Values.Select(lease => (lease.Holder, lease.Epoch)).Single();
        Task<bool> WriteAsync(long epoch, Action? meanwhile = null) => database.WriteAsync(
            async (_, transaction) =>
            {
                var confirmed = await LeaseTable.ConfirmAsync("tracker", new("door", epoch, default), transaction);
                meanwhile?.Invoke();
                return confirmed;
            },
            default);

        Take("a", 0);
        Take("b", 0);
        Assert.True(await WriteAsync(1, meanwhile: () => Take("b", 1)));
        Assert.Equal(("a", 1), Holder());

        Take("b", 1);
        Take("c", 1);
        Assert.Equal(("b", 2), Holder());
        Assert.False(await WriteAsync(1));
    }
}
