using System.Net;
using System.Net.Http.Json;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Egret.Config;
using Egret.Gateway.Tls;

namespace Egret.Gateway.Tests.Tls;

public sealed class TlsTests
{
    [Fact]
    public async Task A_self_made_certificate_serves_https_on_the_same_port_and_http_leads_there()
    {
        using var data = new TempFolder();
        string first;
        await using (var gateway = await GatewayHost.StartAsync(GatewayHost.Door + "tls: {enabled: true}", data: data.Root))
        {
            first = (await CertificateAsync(gateway)).Thumbprint;
            var secure = $"https://{gateway.Http.BaseAddress!.Authority}";
            using var http = new HttpClient(new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                SslOptions = { CertificateChainPolicy = Trusting(data.PathOf("tls/self-made.crt")) },
            });

            var moved = await http.GetAsync(new Uri(gateway.Http.BaseAddress, "/api/events?limit=1"));
            var login = await http.PostAsJsonAsync(
                $"{secure}/api/login", new { user = "admin", password = await gateway.PasswordAsync() });
            var relayed = await http.GetAsync($"{secure}/vod-transcoded/vod/event/none/master.m3u8");

            Assert.Equal(HttpStatusCode.TemporaryRedirect, moved.StatusCode);
            Assert.Equal($"{secure}/api/events?limit=1", $"{moved.Headers.Location}");
            Assert.Contains("; secure", login.Headers.GetValues("Set-Cookie").Single());
            Assert.Contains("The upstream answered 404", await relayed.Content.ReadAsStringAsync());
            Assert.Equal(200, await gateway.StatusAsync("GET /livez"));
        }

        await using var again = await GatewayHost.StartAsync(
            GatewayHost.Door + "tls: {enabled: true, redirect: false}", data: data.Root);
        Assert.Equal(first, (await CertificateAsync(again)).Thumbprint);
        Assert.Equal(401, await again.StatusAsync("GET /api/version"));
        Assert.NotEqual(first, SelfMadeCertificate.Open(data.PathOf("tls"), DateTimeOffset.UtcNow.AddDays(800)).Thumbprint);
    }

    [Fact]
    public async Task A_given_certificate_is_taken_up_while_egret_runs_and_outlasts_a_bad_renewal()
    {
        using var authority = new TestAuthority();
        var (given, renewed) = (authority.Issue("first.test"), authority.Issue("second.test"));
        await using var gateway = await GatewayHost.StartAsync();
        Assert.Equal(401, await gateway.StatusAsync("GET /api/version"));

        gateway.Get<LiveConfig>().Apply(ConfigFile.Parse(
            $"restream: {{enabled: false}}\ntls: {{certificate: '{given.CertificateFile}', key: '{given.KeyFile}'}}").Config!);
        Assert.Equal("CN=first.test", (await CertificateAsync(gateway)).Subject);

        Replace(given.CertificateFile, await File.ReadAllTextAsync(renewed.CertificateFile));
        Assert.Equal("CN=first.test", (await CertificateAsync(gateway)).Subject);
        Assert.Contains("belong together", gateway.Get<Certificates>().Fault);

        Replace(given.KeyFile, "\uFEFF" + (await File.ReadAllTextAsync(renewed.KeyFile)).ReplaceLineEndings("\r\n"));
        Assert.Equal("CN=second.test", (await CertificateAsync(gateway)).Subject);
        Assert.Null(gateway.Get<Certificates>().Fault);
    }

    private static void Replace(string path, string text)
    {
        File.WriteAllText(path, text);
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddMinutes(1));
    }

    private static X509ChainPolicy Trusting(string file) => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(file) },
        RevocationMode = X509RevocationMode.NoCheck,
    };

    private static async Task<X509Certificate2> CertificateAsync(GatewayHost gateway)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, gateway.Http.BaseAddress!.Port);
        await using var tls = new SslStream(client.GetStream());
        await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
        {
            TargetHost = "localhost",
            RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate is not null,
        });
        return new(tls.RemoteCertificate!);
    }
}
