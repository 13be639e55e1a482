using Dapper;
using Egret.Platform;

namespace Egret.Store.Tests;

public abstract class DatabaseTests
{
    protected const string First = "CREATE TABLE birds (name TEXT PRIMARY KEY)";
    private const string Second = "ALTER TABLE birds ADD COLUMN wing_cm BIGINT NOT NULL DEFAULT 90";

    [Fact]
    public async Task A_later_version_migrates_and_keeps_the_rows()
    {
        using (var old = Open(First))
            await old.ExecuteAsync("INSERT INTO birds VALUES ('egret')", null, default);

        using var database = Open(First, Second);

        var bird = await database.ReadAsync(db => db.QuerySingleAsync<(string, long)>("SELECT * FROM birds"), default);
        Assert.Equal(("egret", 90L), bird);
    }

    [Fact]
    public async Task A_newer_format_is_refused()
    {
        using (var newer = Open(First, Second))
            await newer.ExecuteAsync("DELETE FROM birds", null, default);

        using var database = Open(First);

        Assert.Contains("newer Egret", (await Assert.ThrowsAsync<UserErrorException>(() => database.OpenAsync(default))).Message);
    }

    [Fact]
    public async Task A_failed_migration_changes_nothing()
    {
        using (var broken = Open(First, "NOT SQL"))
            await Assert.ThrowsAsync<UserErrorException>(() => broken.OpenAsync(default));

        using var database = Open(First);

        Assert.Equal(1, await database.ExecuteAsync("INSERT INTO birds VALUES ('egret')", null, default));
    }

    [Fact]
    public async Task Replicas_that_start_at_once_migrate_once()
    {
        var replicas = Enumerable.Range(0, 8).Select(_ => Open(First, Second, "INSERT INTO birds VALUES ('first', 1)")).ToList();

        var counts = await Task.WhenAll(replicas.Select(replica => Task.Run(() =>
            replica.ReadAsync(db => db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM birds"), default))));

        Assert.All(counts, count => Assert.Equal(1, count));
        replicas.ForEach(replica => replica.Dispose());
    }

    protected abstract Database Open(params string[] migrations);
}

public sealed class SqliteDatabaseTests : DatabaseTests, IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task A_damaged_file_is_told_apart_and_can_be_replaced()
    {
        using var database = Open(First);
        await File.WriteAllTextAsync(database.Path, new string('x', 8192), default);

        Assert.True(SqliteDatabase.IsDamage(await Assert.ThrowsAsync<UserErrorException>(() => database.OpenAsync(default))));
        database.Delete();
        Assert.Equal(1, await database.ExecuteAsync("INSERT INTO birds VALUES ('egret')", null, default));
    }

    public void Dispose() => folder.Dispose();

    protected override SqliteDatabase Open(params string[] migrations) =>
        new(folder.PathOf("test.db"), [new("birds", migrations)]);
}

[Slow]
public sealed class PostgresDatabaseTests(SharedPostgres postgres) : DatabaseTests
{
    private readonly PostgresAddress address = postgres.NewDatabase();

    [Fact]
    public async Task A_refused_login_names_the_server_and_not_the_password()
    {
        using var database = new PostgresDatabase(PostgresAddress.Parse(postgres.Server.UrlOf("egret"), "hunter2"), []);

        var error = await Assert.ThrowsAsync<UserErrorException>(() => database.OpenAsync(default));

        Assert.Contains($"127.0.0.1:{postgres.Server.Port}/egret refused: password authentication failed", error.Message);
        Assert.DoesNotContain("hunter2", error.ToString());
    }

    protected override Database Open(params string[] migrations) => new PostgresDatabase(address, [new("birds", migrations)]);
}
