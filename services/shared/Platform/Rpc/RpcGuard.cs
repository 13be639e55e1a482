using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Egret.Platform.Rpc;

/// <summary>PEM files. They are read for each connection, so a renewed certificate needs no restart.</summary>
/// <param name="Name">What every process's certificate must name, since they call each other by address.</param>
public sealed record RpcTls(string CertificateFile, string KeyFile, string AuthorityFile, string Name)
{
    public X509Certificate2 Certificate() => X509Certificate2.CreateFromPemFile(CertificateFile, KeyFile);

    public X509Certificate2Collection Authorities() => AllIn(AuthorityFile);

    internal static X509Certificate2Collection AllIn(string file)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(file);
        return certificates;
    }
}

/// <summary>Both ends of a call between machines: the shared secret, and TLS if it is set up.</summary>
public sealed class RpcGuard(string secret, RpcTls? tls = null)
{
    private readonly string expected = $"Bearer {Token(secret)}";

    /// <summary>While nothing listens there, calls fail at once as unavailable.</summary>
    /// <param name="address">A host and a port.</param>
    public GrpcChannel ChannelTo(string address)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            InitialHttp2StreamWindowSize = 1 << 20,
            ConnectTimeout = TimeSpan.FromSeconds(5),
            KeepAlivePingDelay = TimeSpan.FromSeconds(30),
        };
        if (tls is not null)
            handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, chain, _) => Trusts(tls, shown, chain);
        var http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization = new("Bearer", Token(secret));
        return GrpcChannel.ForAddress(
            $"{(tls is null ? "http" : "https")}://{address}",
            new() { HttpClient = http, DisposeHttpClient = true, MaxReceiveMessageSize = RpcServer.MaxMessageBytes });
    }

    internal void Secure(ListenOptions port)
    {
        if (tls is null)
            return;
        port.UseHttps(new TlsHandshakeCallbackOptions
        {
            OnConnection = _ => ValueTask.FromResult(new SslServerAuthenticationOptions
            {
                ServerCertificateContext =
                    SslStreamCertificateContext.Create(tls.Certificate(), RpcTls.AllIn(tls.CertificateFile), offline: true),
            }),
        });
    }

    internal Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        if (ConstantTime.AreEqual(context.Request.Headers.Authorization.ToString(), expected))
            return next(context);
        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        return Task.CompletedTask;
    }

    // A header cannot carry every character that a secret may hold.
    private static string Token(string secret) => Uri.EscapeDataString(secret);

    private static bool Trusts(RpcTls tls, X509Certificate? shown, X509Chain? sent)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(tls.Authorities());
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        return shown is X509Certificate2 certificate && chain.Build(certificate) && certificate.MatchesHostname(tls.Name);
    }
}
