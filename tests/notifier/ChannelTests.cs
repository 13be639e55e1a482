using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Egret.Notifier.Channels;
using SkiaSharp;
using static Egret.Notifier.Tests.NotifierHost;

namespace Egret.Notifier.Tests;

public sealed class ChannelTests : IAsyncDisposable
{
    private const string OddLabel = "<b>Tür</b> & co\r\nBcc: thief@example.com";

    private readonly NotifierHost notifier = new();
    private readonly WebhookServer web = new();
    private readonly SmtpServer smtp = new();
    private readonly TestAuthority authority = new();

    [Fact, Slow]
    public async Task Mail_has_the_picture_and_a_link_and_a_label_stays_text()
    {
        var (certificate, key) = authority.Issue("localhost");
        await smtp.StartAsync("--login", "me:right", "--tls", certificate, key);
        await StartAsync(
            $"a: {Mail("user: me, password: right", "[one@example.com, nobody@example.com, 'Two <two@example.com>']")}");

        var incident = await notifier.AlertAsync(OddLabel);

        var mail = await Eventually.FindAsync(() => Task.FromResult(smtp.Mail is [var first] ? first : null));
        Assert.Equal(["one@example.com", "two@example.com"], mail.Recipients);
        Assert.Equal("<b>Tür</b> & co  Bcc: thief@example.com on door", mail.Headers["subject"]);
        Assert.DoesNotContain("bcc", mail.Headers.Keys);
        Assert.DoesNotContain("<b>", mail.Html);
        Assert.Contains($"https://cameras.example/egret/api/events/{incident.EventIds[0]}/clip.mp4", mail.Text);
        using var picture = SKBitmap.Decode(mail.Attachments["door.jpg"]);
        Assert.Equal((640, 360), (picture.Width, picture.Height));
        await notifier.Log.HasAsync("refused nobody@example.com with 550");
        await Eventually.TrueAsync(async () => (await notifier.Get<NotifierHealth>().ReadAsync(default)).Channels[0].ReachesSome);
    }

    [Fact, Slow]
    public async Task A_refused_login_is_reported_once_with_its_cause()
    {
        await smtp.StartAsync("--login", "me:right");
        await StartAsync($"a: {Mail("user: me, password: hunter2, security: none")}");

        await notifier.AlertAsync();
        await notifier.AlertAsync();
        var status = notifier.Get<Contracts.NotifierService.NotifierServiceClient>();
        await Eventually.TrueAsync(async () =>
            (await status.ListDeliveriesAsync(new() { Limit = 9 })).Deliveries.Sum(each => each.Attempts) >= 2);

        Assert.Contains("refused the login (535", Assert.Single(notifier.Log.With("cannot send")));
        Assert.Empty(notifier.Log.With("hunter2"));
        Assert.Equal(2, (await status.GetHealthAsync(new())).Channels[0].Waiting);
    }

    [Fact, Slow]
    public async Task A_test_of_mail_names_what_is_wrong()
    {
        var (certificate, key) = authority.Issue("localhost");
        await StartAsync($$$"""
            plain: {{{Mail("security: none")}}}, tls: {{{Mail("security: tls")}}}, login: {{{Mail("user: me, password: right")}}},
                nobody: {{{Mail("security: none", "nobody@example.com")}}},
                stranger: {mail: {host: localhost, port: {{{smtp.Port}}}, security: tls, to: me@example.com}}
            """);

        Assert.Contains("cannot be reached", await notifier.TestAsync("plain"));
        await smtp.StartAsync();
        Assert.Equal("", await notifier.TestAsync("plain"));
        Assert.Contains("does not speak TLS", await notifier.TestAsync("tls"));
        Assert.Contains("STARTTLS", await notifier.TestAsync("login"));
        Assert.Contains("refused nobody@example.com", await notifier.TestAsync("nobody"));
        await smtp.StartAsync("--implicit-tls", "--tls", certificate, key);
        Assert.Equal("", await notifier.TestAsync("tls"));
        Assert.Contains("is not trusted", await notifier.TestAsync("stranger"));
        Assert.Equal((0, 2), (smtp.LoginsTried, smtp.Mail.Count));
    }

    [Fact]
    public async Task A_webhook_is_signed_and_carries_its_headers()
    {
        await web.StartAsync();
        var url = web.Url.Replace("//", "//me:p%40ss@");
        await StartAsync($"a: {{webhook: {{url: '{url}/in', secret: sesame, picture: true, headers: {{X-Key: k}}}}}}");

        var incident = await notifier.AlertAsync();

        var post = (await web.TakenAsync(1))[0];
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{post.Json["id"]}.{post.Headers["webhook-timestamp"]}."), .. post.Body];
        Assert.Equal($"v1,{Convert.ToBase64String(HMACSHA256.HashData("sesame"u8, signed))}", post.Headers["webhook-signature"]);
        Assert.Equal(
            ("k", $"Basic {Convert.ToBase64String("me:p@ss"u8)}"), (post.Headers["X-Key"], post.Headers["Authorization"]));
        Assert.Equal(
            $"alert Person on door {incident.Id}", $"{post.Json["type"]} {post.Json["title"]} {post.Json["incident_id"]}");
        Assert.StartsWith("/9j/", $"{post.Json["picture"]}");
    }

    [Fact]
    public void The_signature_is_that_of_the_standards_example() => Assert.Equal(
        "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
        WebhookChannel.Sign(
            "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
            "msg_p5jXN8AQM9LWM0D4loKWxJek",
            "1614265330",
            """{"test": 2432232314}"""u8.ToArray()));

    [Theory]
    [InlineData(302, "Redirects are not followed")]
    [InlineData(401, "refused the login")]
    [InlineData(404, "Check the URL")]
    public async Task A_test_of_a_webhook_names_the_answer_but_not_the_url(int status, string cause)
    {
        web.Answer = _ => status;
        await web.StartAsync();
        await StartAsync($"a: {{webhook: {{url: '{web.Url}/hunter2'}}}}");

        var error = await notifier.TestAsync("a");

        Assert.Contains(cause, error);
        Assert.DoesNotContain("hunter2", error + Config.ConfigJson.Write(notifier.Get<Config.LiveConfig>().Current));
    }

    [Fact]
    public async Task A_failed_test_is_listed_and_marks_the_channel_until_a_message_gets_through_or_it_is_edited()
    {
        async Task<string> ErrorAsync() => (await notifier.Get<NotifierHealth>().ReadAsync(default)).Channels[0].Error;
        var channel = $"a: {{webhook: {{url: '{web.Url}'}}}}";
        web.Answer = _ => 404;
        await web.StartAsync();
        await StartAsync(channel);

        var cause = await notifier.TestAsync("a");
        await StartAsync(channel);

        Assert.Equal(cause, await ErrorAsync());
        var listed = Assert.Single(await notifier.Get<Sending.NotificationOutbox>().ListAsync(9, default));
        Assert.Equal($"Test Failed {cause}", $"{listed.Notice.Kind} {listed.State} {listed.Error}");
        notifier.Get<Config.LiveConfig>().Apply(
            Parse($"{Cameras}notifications: {{channels: {{{channel.Replace("'}", "/in'}")}}}}}"));
        Assert.Equal("", await ErrorAsync());
        await notifier.TestAsync("a");
        Assert.Equal(cause, await ErrorAsync());
        web.Answer = _ => 200;
        await notifier.AlertAsync();
        await Eventually.TrueAsync(async () => await ErrorAsync() == "");
    }

    [Theory, Slow]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Ntfy_gets_the_picture_or_if_it_takes_none_the_words_alone(bool takesPictures)
    {
        const string Token = "tk_00000000000000000000000000000";
        const string HashOfRight = "$2a$10$pu95Dbk3UoZXkC1KAdh3U.ysk0haTULYeeBElbbMsdMG8LftoGAOa";
        using var folder = new TempFolder();
        var port = Loopback.FreePort();
        var url = $"http://127.0.0.1:{port}";
        var settings = folder.Write("server.yml", $"""
            listen-http: 127.0.0.1:{port}
            base-url: {url}
            visitor-request-limit-exempt-hosts: 127.0.0.1
            auth-file: {folder.PathOf("users.db")}
            auth-default-access: read-only
            auth-users: ['me:{HashOfRight}:admin']
            auth-tokens: ['me:{Token}']
            {(takesPictures ? $"attachment-cache-dir: {folder.PathOf("pictures")}" : "")}
            """);
        using var ntfy = new ChildProcess(Prerequisite.Program("ntfy"), ["serve", "--config", settings]);
        await Eventually.TrueAsync(
            () => ntfy.HasExited ? throw new InvalidOperationException(ntfy.Log) : Loopback.IsListeningAsync(port));
        await StartAsync($$$"""
            a: {ntfy: {url: '{{{url}}}/topic', token: {{{Token}}}, priority: 5}},
                basic: {ntfy: {url: 'http://me:right@127.0.0.1:{{{port}}}/other'}}, stranger: {ntfy: {url: '{{{url}}}/other'}}
            """);
        using var http = new HttpClient();

        await notifier.AlertAsync("Tür&priority=1#");

        var message = await Eventually.FindAsync(async () =>
            await http.GetStringAsync($"{url}/topic/json?poll=1") is { Length: > 0 } line ? JsonNode.Parse(line) : null);
        Assert.Equal("Tür&priority=1# on door 5", $"{message["title"]} {message["priority"]}");
        Assert.Matches(@"\A[0-9a-f]{32}\z", $"{message["sequence_id"]}");
        Assert.StartsWith("https://cameras.example/egret/#/?event=", $"{message["click"]}");
        Assert.Equal(takesPictures ? "image/jpeg" : null, (string?)message["attachment"]?["type"]);
        Assert.Equal("", await notifier.TestAsync("basic"));
        Assert.Contains("refused the login", await notifier.TestAsync("stranger"));
    }

    public async ValueTask DisposeAsync()
    {
        await notifier.DisposeAsync();
        await web.DisposeAsync();
        smtp.Dispose();
        authority.Dispose();
    }

    private string Mail(string keys, string to = "me@example.com") =>
        $"{{mail: {{host: localhost, port: {smtp.Port}, tls_ca_certs: {authority.CaFile}, to: {to}, {keys}}}}}";

    private Task StartAsync(string channels) =>
        notifier.StartAsync($"{Cameras}notifications: {{base_url: 'https://cameras.example/egret/', channels: {{{channels}}}}}");
}
