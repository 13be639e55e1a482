using System.Net;
using Egret.Config;

namespace Egret.Platform;

/// <summary>The address named by <c>--listen</c>, where the pages and the API are served.</summary>
/// <param name="PlainHttp">Whether <c>--plain-http</c> says that something in front of it ends TLS.</param>
public sealed record ListenAddress(IPEndPoint EndPoint, bool PlainHttp = false)
{
    /// <summary>Unless the config says, HTTPS is on wherever a password would cross the network.</summary>
    public bool UsesTls(TlsConfig tls) => tls.Enabled ?? !(PlainHttp || IPAddress.IsLoopback(EndPoint.Address));
}
