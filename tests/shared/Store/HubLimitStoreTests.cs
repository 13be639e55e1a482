using Egret.Contracts;
using Egret.Platform;
using Egret.Store.Retention;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Store.Tests;

public sealed class SqliteHubLimitStoreTests() : HubLimitStoreTests(null);

[Slow]
public sealed class PostgresHubLimitStoreTests(SharedPostgres postgres) : HubLimitStoreTests(postgres.NewDatabase());

public abstract class HubLimitStoreTests(PostgresAddress? postgres)
{
    [Fact]
    public async Task A_lower_limit_waits_for_its_own_confirmation_or_three_days()
    {
        using var folder = new TempFolder();
        var clock = new FakeTimeProvider();
        var collection = new ServiceCollection().AddSingleton(new DataFolder(folder.Root)).AddSingleton<TimeProvider>(clock);
        using var services = (postgres is null ? collection : collection.UsePostgres(postgres))
            .AddHubLimits().BuildServiceProvider();
        var store = services.GetRequiredService<HubLimitStore>();
        Task<double> FollowAsync(double wanted, bool bulk = true) =>
            store.FollowAsync("limit", wanted, _ => Task.FromResult(bulk ? new HeldDeletion() : null), default);
        async Task<string> HeldIdAsync() => (await store.ListAsync(default)).Single().Held!.Id;

        Assert.Equal(10, await FollowAsync(10, bulk: false));
        Assert.Equal(20, await FollowAsync(20));
        Assert.Equal(20, await FollowAsync(5));
        var first = await HeldIdAsync();
        Assert.Equal(20, await FollowAsync(4));
        Assert.Null(await store.ConfirmAsync(first, default));
        Assert.NotNull(await store.ConfirmAsync(await HeldIdAsync(), default));
        Assert.Equal(4, await FollowAsync(4));

        Assert.Equal(4, await FollowAsync(1));
        clock.Advance(TimeSpan.FromDays(2.9));
        Assert.Equal(4, await FollowAsync(1));
        clock.Advance(TimeSpan.FromDays(0.1));
        Assert.Equal(1, await FollowAsync(1));
        Assert.Null((await store.ListAsync(default)).Single().Held);
    }
}
