using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Egret.Config;
using Egret.Detector.Devices;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Doods.Api;

/// <summary>Who may use the API: whoever has the key, or, with no key and no cameras, anyone, as in DOODS2.</summary>
internal sealed class KeyCheck(LiveConfig config) : IDisposable
{
    public const string Header = DoodsHeaders.Key;

    // Made at the first wrong key, since it keeps a timer running.
    private readonly Lazy<PartitionedRateLimiter<string>> guesses = new(() => PartitionedRateLimiter.Create((string client) =>
        RateLimitPartition.GetTokenBucketLimiter(client, _ => new()
        {
            TokenLimit = 20,
            TokensPerPeriod = 1,
            ReplenishmentPeriod = TimeSpan.FromSeconds(5),
        })));

    /// <returns>The key that the client has shown, or null if none is needed.</returns>
    public string? Require(HttpRequest request, string client)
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
        if (guesses.IsValueCreated && !Has(client, 0))
            throw new HttpErrorException(429, "There were too many wrong keys from this address. Wait a little.");
        if (CryptographicOperations.FixedTimeEquals(Digest(offered), Digest(key)))
            return key;
        Has(client, 1);
        throw new HttpErrorException(401, "The key is wrong.");
    }

    /// <summary>Whether a client that <see cref="Require"/> has let in would still be.</summary>
    public bool StillAdmits(string? shown) =>
        config.Current is var current && KeyOf(current) == shown && (shown is not null || current.Cameras.Count == 0);

    public void Dispose()
    {
        if (guesses.IsValueCreated)
            guesses.Value.Dispose();
    }

    private static string? KeyOf(EgretConfig config) =>
        config.Doods?.Server.AuthKey?.Reveal() is { Length: > 0 } key ? key : null;

    // Otherwise any page that someone in the house opens could watch the cameras on the network through a websocket.
    private static bool IsFromAnotherSite(HttpRequest request) => request.Headers.Origin.Count > 0
        && request.Headers["Sec-Fetch-Site"] != "same-origin"
        && !(Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            && origin.Host.Equals(request.Host.Host, StringComparison.OrdinalIgnoreCase));

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private bool Has(string client, int tokens)
    {
        using var lease = guesses.Value.AttemptAcquire(client, tokens);
        return lease.IsAcquired;
    }
}
