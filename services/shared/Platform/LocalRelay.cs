using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace Egret.Platform;

/// <summary>
/// Lets a service that calls this process's own HTTP API for a viewer say whose request it is, so that the viewer's address is
/// judged and not the loopback one. Unlike X-Forwarded-For, the header holds a secret that no other process knows.
/// </summary>
public sealed class LocalRelay
{
    public const string Header = "Egret-Relayed-For";

    private readonly string secret = RandomNumberGenerator.GetHexString(32);

    public string ValueFor(HttpContext viewer) => $"{secret} {viewer.Connection.RemoteIpAddress}";

    public bool IsRelayed(HttpContext request) =>
        request.Request.Headers[Header].ToString().Split(' ') is [var proof, _]
        && ConstantTime.AreEqual(proof, secret);

    /// <summary>The address that a request came from, or was relayed for.</summary>
    public IPAddress? ClientOf(HttpContext request) => !IsRelayed(request)
        ? request.Connection.RemoteIpAddress
        : IPAddress.TryParse(request.Request.Headers[Header].ToString().Split(' ')[1], out var address) ? address : null;
}
