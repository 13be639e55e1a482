using System.Net.Security;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Tls;

/// <summary>HTTP and HTTPS share one port, so turning TLS on needs no restart, and breaks no bookmark.</summary>
public static class TlsRegistration
{
    private const byte Handshake = 0x16;
    private static readonly TimeSpan TimeToSpeak = TimeSpan.FromSeconds(30);

    /// <summary>Lets the gateway's listener take TLS whenever it is on.</summary>
    public static void OfferTls(this ListenOptions listen)
    {
        var config = listen.ApplicationServices.GetRequiredService<LiveConfig>();
        var address = listen.ApplicationServices.GetRequiredService<ListenAddress>();
        var certificates = listen.ApplicationServices.GetRequiredService<Certificates>();
        ConnectionDelegate plain = null!;

        // Over HTTP/2 a websocket is a CONNECT, which the routes do not take.
        listen.Protocols = HttpProtocols.Http1;
        listen.Use(secure => async connection =>
        {
            if (!address.UsesTls(config.Current.Tls))
                await plain(connection);
            else if (await FirstByteAsync(connection) is { } first)
                await (first == Handshake ? secure : plain)(connection);
        });
        listen.UseHttps(new TlsHandshakeCallbackOptions
        {
            OnConnection = _ =>
                ValueTask.FromResult(new SslServerAuthenticationOptions { ServerCertificateContext = certificates.Current() }),
        });
        listen.Use(next => plain = next);
    }

    internal static IServiceCollection AddTls(this IServiceCollection services) => services
        .AddSingleton<Certificates>()
        .AddHostedService(provider => provider.GetRequiredService<Certificates>())
        .AddSingleton<HttpsRedirect>();

    /// <summary>Leaves it to be read again. Null if the client sends none.</summary>
    private static async Task<byte?> FirstByteAsync(ConnectionContext connection)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(
            connection.Features.Get<IConnectionLifetimeNotificationFeature>()
                ?.ConnectionClosedRequested ?? default);
        patience.CancelAfter(TimeToSpeak);
        try
        {
            var buffer = (await connection.Transport.Input.ReadAsync(patience.Token)).Buffer;
            byte? first = buffer.IsEmpty ? null : buffer.FirstSpan[0];
            connection.Transport.Input.AdvanceTo(buffer.Start);
            return first;
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            return null;
        }
    }
}
