using System.Security.Cryptography;
using System.Text;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Telemetry;

/// <summary>The bearer token that opens the metrics and the causes of ill health, and nothing else.</summary>
public sealed class MetricsToken
{
    private const string Variable = "EGRET_METRICS_TOKEN";

    // Guesses are not throttled, so it must be too long to guess.
    private const int LeastLength = 16;

    private readonly byte[]? digest;

    public MetricsToken(string? token) => digest = token switch
    {
        null => null,
        { Length: < LeastLength } => throw new UserErrorException($"{Variable} must have at least {LeastLength} characters."),
        _ => DigestOf(token),
    };

    public static MetricsToken FromEnvironment() => new(SecretVariable.Read(Variable));

    /// <summary>Whether the request bears the token, and is for a route that carries this as metadata.</summary>
    public bool Admits(HttpContext context) =>
        digest is not null
        && context.GetEndpoint()?.Metadata.GetMetadata<MetricsToken>() is not null
        && context.Request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var offered]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(digest, DigestOf(offered.Trim()));

    private static byte[] DigestOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));
}
