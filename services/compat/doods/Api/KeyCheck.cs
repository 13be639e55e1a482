using System.Net;
using System.Security.Cryptography;
using System.Text;
using Egret.Config;
using Egret.Detector.Devices;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Doods.Api;

/// <summary>Who may use the API: whoever has the key, or, with no key and no cameras, anyone, as in DOODS2.</summary>
internal sealed class KeyCheck(LiveConfig config, TimeProvider clock)
{
    public const string Header = DoodsHeaders.Key;

    private readonly FailureThrottle guesses = new(clock, burst: 20, TimeSpan.FromSeconds(5), groupsIpv6: false);

    /// <returns>The key that the client has shown, or null if none is needed.</returns>
    public string? Require(HttpRequest request, IPAddress? client)
    {
        var current = config.Current;
        if (KeyOf(current) is not { } key)
        {
            if (current.Cameras.Count > 0)
                throw new HttpErrorException(401, "Beside cameras, this API needs a key. Set doods.server.auth_key.");
            if (IsFromAnotherSite(request))
                throw new HttpErrorException(403, "A page on another site may use this API only with a key.");
            return null;
        }

        // A browser cannot set a header on a websocket or a picture, and Prometheus sends only bearer tokens.
        var offered = request.Headers[Header].FirstOrDefault() ?? request.Query[Header].FirstOrDefault()
            ?? (request.Headers.Authorization.ToString().Split(' ', 2) is ["Bearer", var token] ? token : null);
        if (offered is null)
            throw new HttpErrorException(401, $"Send the key in the header {Header}.");
        if (guesses.IsBlocked(client))
            throw new HttpErrorException(429, "There were too many wrong keys from this address. Wait a little.");
        if (CryptographicOperations.FixedTimeEquals(Digest(offered), Digest(key)))
            return key;
        guesses.NoteFailure(client);
        throw new HttpErrorException(401, "The key is wrong.");
    }

    /// <summary>Whether a client that <see cref="Require"/> has let in would still be.</summary>
    public bool StillAdmits(string? shown) =>
        config.Current is var current && KeyOf(current) == shown && (shown is not null || current.Cameras.Count == 0);

    private static string? KeyOf(EgretConfig config) =>
        config.Doods?.Server.AuthKey?.Reveal() is { Length: > 0 } key ? key : null;

    // Otherwise any page that someone in the house opens could watch the cameras on the network through a websocket.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers.Origin.Count > 0
        && request.Headers["Sec-Fetch-Site"] != "same-origin"
        && !(Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            && origin.Host.Equals(request.Host.Host, StringComparison.OrdinalIgnoreCase));

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
