using Egret.Contracts;
using Egret.Platform;
using Egret.Store.ObservationLog;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Store.Tests;

public sealed class SqliteObservationLogStoreTests() : ObservationLogStoreTests(null);

[Slow]
public sealed class PostgresObservationLogStoreTests(SharedPostgres postgres) : ObservationLogStoreTests(postgres.NewDatabase());

public abstract class ObservationLogStoreTests(PostgresAddress? postgres)
{
    private const long Minute = 60 * Microseconds.PerSecond;

    [Fact]
    public async Task Pages_are_replaced_read_by_range_and_lose_their_notes_first()
    {
        using var folder = new TempFolder();
        var collection = new ServiceCollection().AddSingleton(new DataFolder(folder.Root));
        using var services = (postgres is null ? collection : collection.UsePostgres(postgres))
            .AddObservationLog().BuildServiceProvider();
        var store = services.GetRequiredService<ObservationLogStore>();
        await store.SaveAsync([new("door", 0, 1, [], null), new("yard", Minute, 1, [], null)], default);
        await store.SaveAsync(
            [.. Enumerable.Range(0, 1200).Select(n => new ObservationLogPage("door", n * Minute, 3, [], [8]))], default);

        var all = await store.ReadAsync("door", Minute / 2, 1100 * Minute, withNotes: false, default).ToListAsync();
        await store.ExpireAsync(notesBeforeUs: 2 * Minute, pagesBeforeUs: Minute, default);
        var left = await store.ReadAsync("door", 0, 3 * Minute, withNotes: true, default).ToListAsync();

        Assert.Equal(Enumerable.Range(0, 1100).Select(n => (n * Minute, 3L)), all.Select(page => (page.StartUs, page.Analysed)));
        Assert.Equal([(Minute, false), (2 * Minute, true)], left.Select(page => (page.StartUs, page.Notes is not null)));
    }
}
