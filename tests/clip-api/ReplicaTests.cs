using System.Net;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Config;
using Egret.Platform;
using Egret.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace Egret.ClipApi.Tests;

public sealed class SqliteReplicaTests : ReplicaTests;

[Slow]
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
    private readonly List<ClipApiClient> clients = [];
    private PostgresServer? postgres;

    public async ValueTask InitializeAsync()
    {
        postgres = await StartDatabaseAsync();
        replicas.AddRange(await Task.WhenAll(StartReplicaAsync(), StartReplicaAsync()));
        var shop = Assert.Single(await replicas[0].Services.GetRequiredService<StoreRepository>().ListAsync(default));
        var (_, key) = await replicas[0]
            .Services.GetRequiredService<StoreKeyRepository>()
            .CreateAsync(shop, "test", null, new("test", ""), default);
        clients.AddRange(replicas.Select(replica => new ClipApiClient(replica.Urls.Single(), $"{shop.Id}", key)));
    }

    [Fact]
    public async Task Fifty_calls_at_once_with_one_key_make_one_token_for_an_hour()
    {
        async Task<string?> TokenAsync(int call) =>
            (string?)(await ClipApiClient.BodyAsync(
                await clients[call % 2].AskAsync("{}", ("Idempotency-Key", "TXN-1"))))["token"];

        var token = Assert.Single((await Task.WhenAll(Enumerable.Range(0, 50).Select(TokenAsync))).Distinct());

        Assert.Equal(1, await CountAsync("clip_audit WHERE action = 'issue'"));
        Assert.Equal(
            409, (int)(await clients[1].AskAsync("""{"receiptId": "other"}""", ("Idempotency-Key", "TXN-1"))).StatusCode);
        clock.Advance(TimeSpan.FromMinutes(59));
        Assert.Equal(token, await TokenAsync(0));
        clock.Advance(TimeSpan.FromMinutes(2));
        Assert.NotEqual(token, await TokenAsync(0));
    }

    [Fact]
    public async Task An_address_gets_thirty_calls_in_any_minute_whatever_it_says_it_is()
    {
        Task<HttpResponseMessage> AskAsync(int call) => clients[call % 2].AskAsync("{}", ("X-Forwarded-For", $"192.0.2.{call}"));
        async Task<int> AdmittedAsync(int calls) =>
            (await Task.WhenAll(Enumerable.Range(0, calls).Select(AskAsync))).Count(reply => reply.IsSuccessStatusCode);

        Assert.Equal(10, await AdmittedAsync(10));
        clock.Advance(TimeSpan.FromSeconds(45));
        Assert.Equal(20, await AdmittedAsync(25));

        using var refused = await clients[0].AskAsync();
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
        var clip = await clients[0].IssueAsync("""{"ttlMinutes": 1}""");
        await clients[1].IssueAsync("""{"ttlMinutes": 1440}""");
        var picture =
            (string?)(await ClipApiClient.BodyAsync(await clients[0].Http.GetAsync("/api/v1/clips/cameras")))[0]!["snapshotUrl"];
        Assert.Contains("too_many_active_tokens", await (await clients[0].AskAsync()).Content.ReadAsStringAsync());
        Assert.Equal(503, (int)(await clients[0].Http.GetAsync($"{clip["playbackUrl"]}")).StatusCode);

        clock.Advance(TimeSpan.FromMinutes(15.1));

        foreach (var link in (string?[])[$"{clip["playbackUrl"]}", $"{clip["downloadUrl"]}", $"{clip["snapshotUrl"]}", picture])
            Assert.Equal(410, (int)(await clients[0].Http.GetAsync(link)).StatusCode);
        await clients[0].IssueAsync();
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

    [Fact]
    public async Task A_key_ends_on_the_day_of_the_token_that_made_it()
    {
        var token = new Credential("token:egt_1", clock.GetUtcNow().AddHours(1).ToUnixTimeSeconds() * 1_000_000);
        var (_, key) = await replicas[0].Services.GetRequiredService<StoreKeyRepository>()
            .CreateAsync(Shop.Default, "POS", null, new("user:token:Brief", "", token), default);
        using var client = new ClipApiClient(replicas[1].Urls.Single(), $"{Shop.Default.Id}", key);
        await client.IssueAsync();

        clock.Advance(TimeSpan.FromHours(1));

        Assert.Equal(401, (int)(await client.AskAsync()).StatusCode);
    }

    [Fact]
    public async Task A_download_is_cut_off_when_its_key_is_revoked()
    {
        var (services, token) = (replicas[0].Services, $"{(await clients[0].IssueAsync())["token"]}");
        using var cut = new CancellationTokenSource();
        var request = new DefaultHttpContext { Request = { RouteValues = { ["token"] = token } } };
        request.Features.Set<IHttpRequestLifetimeFeature>(new Lifetime(cut));
        var sending = new TaskCompletionSource();
        var download = ActivatorUtilities.CreateInstance<LinkGuard>(services).InvokeAsync(
            new DefaultEndpointFilterInvocationContext(request),
            async _ =>
            {
                sending.SetResult();
                await Task.Delay(Timeout.Infinite, cut.Token);
                return null;
            }).AsTask();
        await sending.Task;
        var keys = replicas[1].Services.GetRequiredService<StoreKeyRepository>();

        await keys.RevokeAsync((await keys.FindAsync(clients[0].Key[..12], default))!, new("test", ""), default);
        clock.Advance(AccessWatch.Interval);

        await Eventually.TrueAsync(() => download.IsCanceled);
    }

    [Fact]
    public async Task Keys_and_links_of_the_first_format_carry_over_and_end_with_their_maker()
    {
        using var other = await StartDatabaseAsync();
        Database Open(Schema schema) => other is null
            ? new SqliteDatabase(folder.PathOf("old.db"), [schema])
            : new PostgresDatabase(PostgresAddress.Parse(other.Url), [schema]);
        using (var old = Open(new("clips", [ClipSchema.Schema.Migrations[0]])))
        {
            await old.ExecuteAsync(
                """
                INSERT INTO clip_stores VALUES (@store, '{}');
                INSERT INTO clip_keys VALUES ('csk_a', @store, 'Hers', '', '', 0, NULL),
                    ('csk_b', @store, 'His', '', '', 0, NULL);
                INSERT INTO clip_audit (id, store, at_us, aged_from_us, action, caller, address, detail)
                VALUES ('1', @store, 0, 0, 'key_created', 'user:ann', '', 'csk_a');
                INSERT INTO clip_tokens VALUES ('hers', @store, 'user:ann', NULL, 0, @end, '{}', 0, NULL),
                    ('her key', @store, 'csk_a', NULL, 0, @end, '{}', 0, NULL),
                    ('his', @store, 'csk_b', NULL, 0, @end, '{}', 0, NULL)
                """,
                new { store = $"{Shop.Default.Id}", end = long.MaxValue },
                default);
        }

        using var database = Open(ClipSchema.Schema);
        var audit = new Audit.AuditLog(database, clock);
        var (keys, tokens) =
            (new StoreKeyRepository(database, audit, clock), new ClipTokenRepository(database, audit, new(Config()), clock));

        Assert.Equal(["Hers"], await database.WriteAsync((_, transaction) => keys.EndAsync(transaction, ["user:ann"]), default));
        Assert.Equal([true, false], (await keys.ListAsync(Shop.Default.Id, default)).Select(key => key.RevokedAt is not null));
        var revoked = await Task.WhenAll(((string[])["hers", "her key", "his"]).Select(id => tokens.IsRevokedAsync(id, default)));
        Assert.Equal([true, true, false], revoked);
    }

    public async ValueTask DisposeAsync()
    {
        clients.ForEach(client => client.Dispose());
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

    private sealed class Lifetime(CancellationTokenSource cut) : IHttpRequestLifetimeFeature
    {
        public CancellationToken RequestAborted { get; set; }

        public void Abort() => cut.Cancel();
    }
}
