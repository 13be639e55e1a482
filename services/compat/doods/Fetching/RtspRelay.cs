using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using System.Text.RegularExpressions;
using Egret.Platform;

namespace Egret.Doods.Fetching;

/// <summary>
/// Stands between ffmpeg and an RTSP server. Left alone, ffmpeg would look the name up again and follow redirects, and could
/// so reach an address that the rule refuses.
/// </summary>
internal sealed partial class RtspRelay : IDisposable
{
    private const int LongestHandshake = 256 << 10;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Stream server;
    private volatile bool playing;

    private RtspRelay(Uri url, Stream server)
    {
        this.server = server;
        listener.Start();
        Url = $"rtsp://{(url.UserInfo == "" ? "" : $"{url.UserInfo}@")}{listener.LocalEndpoint}{url.PathAndQuery}";
    }

    /// <summary>What ffmpeg is to open.</summary>
    public string Url { get; }

    [SuppressMessage("Security", "CA5359", Justification = "Cameras sign their own certificates, and ffmpeg checks none either.")]
    public static async Task<RtspRelay> ConnectAsync(Uri url, UrlRule rule, CancellationToken ct)
    {
        var secure = url.Scheme == "rtsps";
        var server = await rule.ConnectAsync(url.IdnHost, url.Port > 0 ? url.Port : secure ? 322 : 554, ct);
        if (!secure)
            return new(url, server);
        var tls = new SslStream(server, leaveInnerStreamOpen: false, (_, _, _, _) => true);
        try
        {
            await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions { TargetHost = url.IdnHost }, ct);
            return new(url, tls);
        }
        catch (Exception error) when (error is AuthenticationException or IOException or OperationCanceledException)
        {
            await tls.DisposeAsync();
            throw new HttpErrorException(502, $"{url.Host} does not speak TLS on that port.");
        }
    }

    /// <summary>Carries one connection until either side ends it.</summary>
    public async Task RunAsync(CancellationToken ct)
    {
        using var client = await listener.AcceptTcpClientAsync(ct);
        listener.Stop();
        var handshake = new StringBuilder();
        var asking = CopyAsync(client.GetStream(), server, part => playing |= part.Span.StartsWith("PLAY "u8), ct);
        var answering = CopyAsync(server, client.GetStream(), part =>
        {
            if (!playing && (handshake.Length > LongestHandshake
                || Location().IsMatch(handshake.Append(Encoding.Latin1.GetString(part.Span).Replace("\r", "")).ToString())))
            {
                throw new HttpErrorException(403, "The RTSP server redirects, which is not followed. Name the final URL.");
            }
        }, ct);
        await await Task.WhenAny(asking, answering);
    }

    public void Dispose()
    {
        listener.Dispose();
        server.Dispose();
    }

    private static async Task CopyAsync(Stream from, Stream to, Action<ReadOnlyMemory<byte>> inspect, CancellationToken ct)
    {
        var buffer = new byte[32 << 10];
        while (await from.ReadAsync(buffer, ct) is > 0 and var length)
        {
            inspect(buffer.AsMemory(0, length));
            await to.WriteAsync(buffer.AsMemory(0, length), ct);
        }
    }

    [GeneratedRegex("(?<!-)location:", RegexOptions.IgnoreCase)]
    private static partial Regex Location();
}
