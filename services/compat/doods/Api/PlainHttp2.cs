using System.Buffers;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;

namespace Egret.Doods.Api;

/// <summary>
/// Lets gRPC share a port with HTTP/1.1. Kestrel chooses between the two only by what TLS negotiated, so a connection that
/// opens as HTTP/2 does is marked as having negotiated that.
/// </summary>
internal sealed class PlainHttp2 : ITlsConnectionFeature, ITlsApplicationProtocolFeature
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public X509Certificate2? ClientCertificate { get; set; }

    public ReadOnlyMemory<byte> ApplicationProtocol { get; } = "h2"u8.ToArray();

    private static ReadOnlySpan<byte> Opening => "PRI "u8;

    public static ConnectionDelegate Before(ConnectionDelegate next) => async connection =>
    {
        try
        {
            using var silent = new CancellationTokenSource(Patience);
            var first = (await connection.Transport.Input.ReadAtLeastAsync(Opening.Length, silent.Token)).Buffer;
            if (first.Length >= Opening.Length && Opening.SequenceEqual(first.Slice(0, Opening.Length).ToArray()))
            {
                var mark = new PlainHttp2();
                connection.Features.Set<ITlsConnectionFeature>(mark);
                connection.Features.Set<ITlsApplicationProtocolFeature>(mark);
            }

            connection.Transport.Input.AdvanceTo(first.Start);
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            return;
        }

        await next(connection);
    };

    public Task<X509Certificate2?> GetClientCertificateAsync(CancellationToken cancellationToken) =>
        Task.FromResult<X509Certificate2?>(null);
}
