using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Gateway.SignIn;
using Egret.Store;
using Microsoft.AspNetCore.Identity;

namespace Egret.Gateway.Tests.SignIn;

public sealed class UserTests
{
    private const string Password = "a long enough one";

    private const string Cameras = """
        cameras:
          door: &camera {ffmpeg: {inputs: [{path: 'rtsp://127.0.0.1:1/x'}]}}
          yard: *camera
          shed: *camera

        """;

    private const string WithFamily = Cameras + "auth: {roles: {family: [door, yard]}}";

    [Theory, Slow]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Rights_follow_each_change_with_no_new_sign_in_and_tokens_end_with_their_maker(bool onPostgres)
    {
        using var postgres = onPostgres ? await PostgresServer.StartAsync() : null;
        await using var gateway = await GatewayHost.StartAsync(
            WithFamily, postgres is null ? null : services => services.UsePostgres(PostgresAddress.Parse(postgres.Url)));
        var admin = ("Cookie", await gateway.SignInAsync());
        await CallAsync(gateway, admin, "POST /api/users", new { username = "Ann ", password = Password });
        var ann = ("Cookie", GatewayHost.CookieOf(await gateway.LoginAsync(Password, "ann")));
        async Task<string> SeenAsAsync(object rights)
        {
            await CallAsync(gateway, admin, "PUT /api/users/ann/role", rights);
            return await SeenAsync(gateway, ann);
        }

        Assert.Equal("viewer: door yard shed", await SeenAsync(gateway, ann));
        Assert.Equal("viewer: ", await SeenAsAsync(new { role = "viewer", cameras = Array.Empty<string>() }));
        Assert.Equal("family: yard", await SeenAsAsync(new { role = "family", cameras = (string[])["yard", "shed"] }));
        Assert.Equal("family: door yard", await SeenAsAsync(new { role = "Family" }));
        gateway.Get<LiveConfig>().Apply(ConfigFile.Parse(Cameras + "restream: {enabled: false}").Config!);
        Assert.Equal("family: ", await SeenAsync(gateway, ann));

        Assert.Equal("admin: door yard shed", await SeenAsAsync(new { role = "admin" }));
        var token = Bearer(await CallAsync(gateway, ann, "POST /api/tokens", new { name = "Script", role = "admin" }));
        Assert.Equal(200, await gateway.StatusAsync("GET /api/users", token));
        await CallAsync(gateway, admin, "DELETE /api/users/ann");
        Assert.Equal(401, await gateway.StatusAsync("GET /api/version", ann));
        Assert.Equal(401, await gateway.StatusAsync("GET /api/version", token));
    }

    [Fact]
    public async Task A_bad_change_is_refused_with_its_cause()
    {
        await using var gateway = await GatewayHost.StartAsync(WithFamily);
        var admin = ("Cookie", await gateway.SignInAsync());
        await CallAsync(gateway, admin, "POST /api/users", new { username = "ann", password = Password });
        (string Request, object? Body, int Status, string Cause)[] cases =
        [
            ("POST /api/users", new { username = "ANN", password = Password }, 409, "already"),
            ("POST /api/users", new { username = "anonymous", password = Password }, 409, "taken"),
            ("POST /api/users", new { username = "a:b", password = Password }, 400, "letters"),
            ("POST /api/users", new { username = "bob", password = "short" }, 400, "12 to"),
            ("POST /api/users", new { username = "bob", password = Password, role = "guest" }, 400, "admin, viewer, family"),
            ("PUT /api/users/ann/role", new { role = "viewer", cameras = (string[])["attic"] }, 400, "attic"),
            ("PUT /api/users/ann/role", new { role = "admin", cameras = (string[])["door"] }, 400, "every camera"),
            ("PUT /api/users/ann/role", new { }, 400, "role"),
            ("PUT /api/users/admin/role", new { role = "viewer" }, 403, "stays"),
            ("DELETE /api/users/admin", null, 403, "stays"),
            ("PUT /api/users/bob/password", new { password = Password }, 404, "bob"),
            ("POST /api/tokens", new { name = " " }, 400, "name"),
            ("POST /api/tokens", new { name = "x", days = 0 }, 400, "days"),
            ("DELETE /api/tokens/egt_none", null, 404, "no such token"),
        ];

        foreach (var (request, body, status, cause) in cases)
            Assert.Contains(cause, $"{(await CallAsync(gateway, admin, request, body, status))["message"]}");
    }

    [Fact]
    public async Task A_viewer_changes_their_own_password_by_giving_the_old_one_and_other_sessions_end()
    {
        await using var gateway = await GatewayHost.StartAsync();
        await gateway.Get<UserService>().AddAsync("ann", Password, null, null, default);
        var (here, elsewhere) = (await SignInAsync(), await SignInAsync());
        async Task<(string, string)> SignInAsync() => ("Cookie", GatewayHost.CookieOf(await gateway.LoginAsync(Password, "ann")));
        var change = new { old_password = Password, password = "another long one" };

        await CallAsync(gateway, here, "PUT /api/users/admin/password", change, 403);
        await CallAsync(gateway, here, "PUT /api/users/ann/password", new { change.password }, 403);
        var changed = await SendAsync(gateway, here, "PUT /api/users/ann/password", change);

        Assert.Equal(200, await gateway.StatusAsync("GET /api/version", ("Cookie", GatewayHost.CookieOf(changed))));
        Assert.Equal(401, await gateway.StatusAsync("GET /api/version", elsewhere));
        Assert.Equal(HttpStatusCode.Unauthorized, (await gateway.LoginAsync(Password, "ann")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await gateway.LoginAsync(change.password, "ann")).StatusCode);
    }

    [Fact]
    public async Task A_token_is_shown_once_stored_as_a_hash_and_ends_on_its_day()
    {
        using var data = new TempFolder();
        JsonNode made;
        await using (var gateway = await GatewayHost.StartAsync(Cameras, data: data.Root))
        {
            var admin = ("Cookie", await gateway.SignInAsync());
            made = await CallAsync(
                gateway, admin, "POST /api/tokens", new { name = "Wall", cameras = (string[])["yard"], days = 0.001 });

            Assert.Equal("viewer: yard", await SeenAsync(gateway, Bearer(made)));
            var listed = Assert.Single((await CallAsync(gateway, admin, "GET /api/tokens")).AsArray())!;
            Assert.NotNull(listed["last_used"]);
            Assert.DoesNotContain($"{made["token"]}", listed.ToJsonString());
            gateway.Clock.Advance(TimeSpan.FromDays(0.001));
            Assert.Equal(401, await gateway.StatusAsync("GET /api/version", Bearer(made)));
        }

        var stored = Encoding.Latin1.GetString(await File.ReadAllBytesAsync(data.PathOf("egret.db")));
        Assert.Contains($"{made["id"]}", stored);
        Assert.DoesNotContain($"{made["token"]}", stored);
    }

    [Fact]
    public async Task The_admin_and_the_sessions_of_the_first_format_carry_over()
    {
        using var data = new TempFolder();
        using (var old = new SqliteDatabase(data.PathOf("egret.db"), [new("accounts", [AccountStore.Schema.Migrations[0]])]))
        {
            await old.ExecuteAsync(
                "INSERT INTO accounts VALUES ('admin', 'admin', @hash); INSERT INTO sessions VALUES (@session, 'admin', @end)",
                new
                {
                    hash = new PasswordHasher<string>().HashPassword("admin", Password),
                    session = AccountStore.HashOf("kept"),
                    end = long.MaxValue,
                },
                default);
        }

        await using var gateway = await GatewayHost.StartAsync(data: data.Root);

        Assert.Equal("admin: door", await SeenAsync(gateway, ("Cookie", "frigate_token=kept")));
        Assert.Equal(HttpStatusCode.OK, (await gateway.LoginAsync(Password)).StatusCode);
    }

    [Theory, Slow]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Tokens_of_the_second_format_end_with_their_maker_and_those_whose_maker_is_gone_expire(bool onPostgres)
    {
        using var data = new TempFolder();
        using var postgres = onPostgres ? await PostgresServer.StartAsync() : null;
        Schema[] second = [new("accounts", [.. AccountStore.Schema.Migrations.Take(2)])];
        (string Name, string Maker)[] tokens =
            [("a", "ann"), ("b", "token:a"), ("c", "token:gone"), ("d", "token:c"), ("e", "anonymous")];
        static string TextOf(string name) => $"egt_{name.PadRight(56, '0')}";
        using (Database old = postgres is null
            ? new SqliteDatabase(data.PathOf("egret.db"), second)
            : new PostgresDatabase(PostgresAddress.Parse(postgres.Url), second))
        {
            await old.ExecuteAsync("INSERT INTO accounts VALUES ('ann', 'admin', '', NULL)", null, default);
            await old.ExecuteAsync(
                "INSERT INTO api_tokens VALUES (@hash, @Name, @Name, 'admin', NULL, @Maker, @at, NULL, NULL)",
                tokens.Select((each, at) => new { hash = AccountStore.HashOf(TextOf(each.Name)), each.Name, each.Maker, at }),
                default);
        }

        await using var gateway = await GatewayHost.StartAsync(
            add: postgres is null ? null : services => services.UsePostgres(PostgresAddress.Parse(postgres.Url)),
            data: data.Root);
        async Task<string> StatusesAsync() => string.Join(' ', await Task.WhenAll(
            tokens.Select(each => gateway.StatusAsync("GET /api/users", ("Authorization", $"Bearer {TextOf(each.Name)}")))));

        Assert.Equal("200 200 401 401 200", await StatusesAsync());
        await gateway.Get<UserService>().RemoveAsync("ann", default);
        Assert.Equal("401 401 401 401 200", await StatusesAsync());
    }

    [Fact]
    public async Task A_request_whose_body_comes_after_its_sender_was_removed_does_nothing()
    {
        await using var gateway = await GatewayHost.StartAsync();
        await gateway.Get<UserService>().AddAsync("ann", Password, "admin", null, default);
        var cookie = GatewayHost.CookieOf(await gateway.LoginAsync(Password, "ann"));
        var body = """{"name": "Late", "role": "admin"}""";
        using var client = new System.Net.Sockets.TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, gateway.Http.BaseAddress!.Port);
        using var replies = new StreamReader(client.GetStream());
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            $"POST /api/tokens HTTP/1.1\r\nHost: x\r\nCookie: {cookie}\r\nExpect: 100-continue\r\n" +
            $"Content-Length: {body.Length}\r\n\r\n"));
        Assert.Equal(("HTTP/1.1 100 Continue", ""), (await replies.ReadLineAsync(), await replies.ReadLineAsync()));

        await gateway.Get<UserService>().RemoveAsync("ann", default);
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(body));

        Assert.Equal("HTTP/1.1 401 Unauthorized", await replies.ReadLineAsync());
        Assert.Empty(await gateway.Get<TokenStore>().ListAsync(default));
    }

    private static (string, string) Bearer(JsonNode made) => ("Authorization", $"Bearer {made["token"]}");

    private static async Task<string> SeenAsync(GatewayHost gateway, (string, string) who)
    {
        var profile = await CallAsync(gateway, who, "GET /api/profile");
        return $"{profile["role"]}: {string.Join(' ', profile["allowed_cameras"]!.AsArray())}";
    }

    private static async Task<JsonNode> CallAsync(
        GatewayHost gateway, (string, string) who, string request, object? body = null, int status = 200)
    {
        var response = await SendAsync(gateway, who, request, body);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"{request} gave {response.StatusCode}: {text}");
        return JsonNode.Parse(text)!;
    }

    private static async Task<HttpResponseMessage> SendAsync(
        GatewayHost gateway, (string Name, string Value) who, string request, object? body)
    {
        using var message = new HttpRequestMessage(new(request.Split(' ')[0]), request.Split(' ')[1]);
        message.Headers.Add(who.Name, who.Value);
        message.Content = body is null ? null : JsonContent.Create(body);
        return await gateway.Http.SendAsync(message);
    }
}
