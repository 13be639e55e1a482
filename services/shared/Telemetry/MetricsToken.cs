using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Telemetry;

/// <summary>The bearer token that opens the metrics and the causes of ill health, and nothing else.</summary>
public sealed class MetricsToken(string? token)
{
    private const string Variable = "EGRET_METRICS_TOKEN";

    // Guesses are not throttled, so it must be too long to guess.
    private const int LeastLength = 16;

    private readonly string? secret = token is { Length: < LeastLength }
        ? throw new UserErrorException($"{Variable} must have at least {LeastLength} characters.")
        : token;

    public static MetricsToken FromEnvironment() => new(SecretVariable.Read(Variable));

    /// <summary>Whether the request bears the token, and is for a route that carries this as metadata.</summary>
    public bool Admits(HttpContext context) =>
        secret is not null
        && context.GetEndpoint()?.Metadata.GetMetadata<MetricsToken>() is not null
        && context.Request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var offered]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && ConstantTime.AreEqual(offered.Trim(), secret);
}
