using System.Net;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Config;
using Egret.Platform;
using Egret.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace Egret.ClipApi.Tests;

public sealed class SqliteReplicaTests : ReplicaTests;

public sealed class PostgresReplicaTests : ReplicaTests
{
    protected override async Task<PostgresServer?> StartDatabaseAsync() => await PostgresServer.StartAsync();
}

/// <summary>Two replicas on one database and one clock, with no recorder behind them.</summary>
public abstract class ReplicaTests : IAsyncLifetime
{
    private readonly TempFolder folder = new();
    private readonly FakeTimeProvider clock = new(DateTimeOffset.UtcNow);
    private readonly List<WebApplication> replicas = [];
    private readonly List<Till> tills = [];
    private PostgresServer? postgres;

    public async ValueTask InitializeAsync()
    {
        postgres = await StartDatabaseAsync();
        replicas.AddRange(await Task.WhenAll(StartReplicaAsync(), StartReplicaAsync()));
        var shop = Assert.Single(await replicas[0].Services.GetRequiredService<StoreBook>().ListAsync(default));
        var (_, key) = await replicas[0]
            .Services.GetRequiredService<KeyBook>()
            .CreateAsync(shop, "test", null, new("test", ""), default);
        tills.AddRange(replicas.Select(replica => new Till(replica.Urls.Single(), $"{shop.Id}", key)));
    }

    [Fact]
    public async Task Fifty_calls_at_once_with_one_key_make_one_token_for_an_hour()
    {
        async Task<string?> TokenAsync(int call) =>
            (string?)(await Till.BodyAsync(await tills[call % 2].AskAsync("{}", ("Idempotency-Key", "TXN-1"))))["token"];

        var token = Assert.Single((await Task.WhenAll(Enumerable.Range(0, 50).Select(TokenAsync))).Distinct());

        Assert.Equal(1, await CountAsync("clip_audit WHERE action = 'issue'"));
        Assert.Equal(409, (int)(await tills[1].AskAsync("""{"receiptId": "other"}""", ("Idempotency-Key", "TXN-1"))).StatusCode);
        clock.Advance(TimeSpan.FromMinutes(59));
        Assert.Equal(token, await TokenAsync(0));
        clock.Advance(TimeSpan.FromMinutes(2));
        Assert.NotEqual(token, await TokenAsync(0));
    }

    [Fact]
    public async Task An_address_gets_thirty_calls_in_any_minute_whatever_it_says_it_is()
    {
        Task<HttpResponseMessage> AskAsync(int call) => tills[call % 2].AskAsync("{}", ("X-Forwarded-For", $"192.0.2.{call}"));
        async Task<int> AdmittedAsync(int calls) =>
            (await Task.WhenAll(Enumerable.Range(0, calls).Select(AskAsync))).Count(reply => reply.IsSuccessStatusCode);

        Assert.Equal(10, await AdmittedAsync(10));
        clock.Advance(TimeSpan.FromSeconds(45));
        Assert.Equal(20, await AdmittedAsync(25));

        using var refused = await tills[0].AskAsync();
        Assert.Equal((429, ""), ((int)refused.StatusCode, await refused.Content.ReadAsStringAsync()));
        Assert.Equal(TimeSpan.FromSeconds(15), refused.Headers.RetryAfter!.Delta);
        clock.Advance(TimeSpan.FromSeconds(15));
        Assert.Equal(10, await AdmittedAsync(15));
    }

    [Fact]
    public async Task Tokens_are_capped_then_expire_and_leave_the_log_after_ninety_days()
    {
        foreach (var replica in replicas)
            replica.Services.GetRequiredService<LiveConfig>().Apply(Config() with { ClipApi = new() { MaxActiveTokens = 2 } });
        var clip = await tills[0].IssueAsync("""{"ttlMinutes": 1}""");
        await tills[1].IssueAsync("""{"ttlMinutes": 1440}""");
        var picture = (string?)(await Till.BodyAsync(await tills[0].Http.GetAsync("/api/v1/clips/cameras")))[0]!["snapshotUrl"];
        Assert.Contains("too_many_active_tokens", await (await tills[0].AskAsync()).Content.ReadAsStringAsync());
        Assert.Equal(503, (int)(await tills[0].Http.GetAsync($"{clip["playbackUrl"]}")).StatusCode);

        clock.Advance(TimeSpan.FromMinutes(15.1));

        foreach (var link in (string?[])[$"{clip["playbackUrl"]}", $"{clip["downloadUrl"]}", $"{clip["snapshotUrl"]}", picture])
            Assert.Equal(410, (int)(await tills[0].Http.GetAsync(link)).StatusCode);
        await tills[0].IssueAsync();
        clock.Advance(TimeSpan.FromDays(90.5));
        await ActivatorUtilities.CreateInstance<Housekeeping>(replicas[0].Services).RunOnceAsync(default);
        Assert.Equal(
            (1, 1, 0),
            (await CountAsync("clip_audit"), await CountAsync("clip_tokens"), await CountAsync("clip_requests")));
        var audit = replicas[1].Services.GetRequiredService<Audit.AuditLog>();
        Assert.Single(
            await audit.SearchAsync(
                new(Shop.Default.Id, new Dictionary<string, string> { ["camera"] = "door" }, " ", 0, null, null, 5),
                default));
    }

    public async ValueTask DisposeAsync()
    {
        tills.ForEach(till => till.Dispose());
        foreach (var replica in replicas)
            await replica.DisposeAsync();
        postgres?.Dispose();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected virtual Task<PostgresServer?> StartDatabaseAsync() => Task.FromResult<PostgresServer?>(null);

    private static EgretConfig Config() => new() { Cameras = new Dictionary<string, CameraConfig> { ["door"] = new() } };

    private Task<long> CountAsync(string rows) => replicas[0].Services.GetRequiredService<Database>()
        .ReadAsync(db => Dapper.SqlMapper.ExecuteScalarAsync<long>(db, $"SELECT COUNT(*) FROM {rows}"), default);

    private async Task<WebApplication> StartReplicaAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        if (postgres is not null)
            builder.Services.UsePostgres(PostgresAddress.Parse(postgres.Url));
        builder.Services.AddRouting().AddSingleton<TimeProvider>(clock).AddSingleton(new LiveConfig(Config()))
            .AddSingleton(new DataFolder(folder.Root)).AddSingleton(new ListenAddress(new(IPAddress.Loopback, 9))).AddClipApi();
        // Its timer would fire for each minute that the clock is moved.
        builder.Services.Remove(
            builder.Services.Single(each =>
                each.ServiceType == typeof(IHostedService) && each.ImplementationType == typeof(Housekeeping)));
        var app = builder.Build();
        app.MapClipApi();
        await app.StartAsync();
        return app;
    }
}
