using System.Net;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Egret.Cluster.Bus;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store;

namespace Egret.Cluster;

/// <summary>How a process finds the others. It comes from the environment, since the config file is the same for all.</summary>
public sealed partial class ClusterSettings(Func<string, string?> environment)
{
    private const int ShortestSecret = 16;

    public static ClusterSettings FromEnvironment { get; } = new(Environment.GetEnvironmentVariable);

    public PostgresAddress? Postgres =>
        Read("EGRET_POSTGRES") is { } url ? PostgresAddress.Parse(url, Read("EGRET_POSTGRES_PASSWORD")) : null;

    public RedisAddress? Redis => Read("EGRET_REDIS") is { } url ? RedisAddress.Parse(url, Read("EGRET_REDIS_PASSWORD")) : null;

    /// <summary>PostgreSQL alone only moves one process's state there.</summary>
    public bool Joins => Redis is not null && (Postgres is not null
        ? true
        : throw new UserErrorException("EGRET_REDIS is set, and EGRET_POSTGRES is not. A cluster needs both."));

    public RpcGuard Guard => Read("EGRET_SECRET") is { Length: >= ShortestSecret } secret
        ? new(secret, Tls())
        : throw new UserErrorException(
            $"Set EGRET_SECRET to the same {ShortestSecret} or more random characters for every service, " +
            "such as the output of: openssl rand -hex 32");

    /// <summary>Names whose addresses are detectors. When empty, detectors are found like the other services.</summary>
    public IReadOnlyList<DnsEndPoint> Detectors =>
    [
        .. (Read("EGRET_DETECTORS") ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(text => Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri) && uri.Port > 0
                ? new DnsEndPoint(uri.DnsSafeHost, uri.Port)
                : throw new UserErrorException($"EGRET_DETECTORS: '{text}' is not a host and a port, such as detector:8972.")),
    ];

    /// <summary>A folder that holds the data folder of every recorder.</summary>
    public string? SharedVolume => Read("EGRET_SHARED_VOLUME");

    public string NameFor(IPEndPoint listen) => Read("EGRET_NODE") switch
    {
        null => $"{Environment.MachineName}-{listen.Port}",
        var name when NodeName().IsMatch(name) => name,
        _ => throw new UserErrorException("EGRET_NODE may have up to 253 letters, digits, dots, _ and -."),
    };

    /// <summary>Where the others reach a process that listens at this address.</summary>
    public string Advertised(IPEndPoint bound)
    {
        var anywhere = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any);
        var host = Read("EGRET_ADVERTISE") ?? (anywhere ? Dns.GetHostName() : bound.Address.ToString());
        return IPAddress.TryParse(host, out var address) ? new IPEndPoint(address, bound.Port).ToString()
            : Uri.CheckHostName(host) == UriHostNameType.Dns ? $"{host}:{bound.Port}"
            : throw new UserErrorException($"EGRET_ADVERTISE: '{host}' is not a host's name or address. Leave out any port.");
    }

    [GeneratedRegex(@"^[A-Za-z0-9._-]{1,253}\z")]
    private static partial Regex NodeName();

    private RpcTls? Tls()
    {
        string?[] files = [Read("EGRET_TLS_CERT"), Read("EGRET_TLS_KEY"), Read("EGRET_TLS_CA")];
        if (files is [null, null, null])
            return null;
        if (files is not [{ } certificate, { } key, { } authority])
            throw new UserErrorException("Set all of EGRET_TLS_CERT, EGRET_TLS_KEY and EGRET_TLS_CA, or none.");
        var tls = new RpcTls(certificate, key, authority, Read("EGRET_TLS_NAME") ?? "egret");
        try
        {
            using var own = tls.Certificate();
            return !own.MatchesHostname(tls.Name)
                ? throw new UserErrorException($"EGRET_TLS_CERT does not name '{tls.Name}'. Set EGRET_TLS_NAME to what it names.")
                : tls.Authorities().Count == 0 ? throw new UserErrorException($"EGRET_TLS_CA: {authority} holds no certificate.")
                : tls;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException
            or ArgumentException)
        {
            throw new UserErrorException($"EGRET_TLS_CERT, EGRET_TLS_KEY or EGRET_TLS_CA cannot be used: {error.Message}");
        }
    }

    private string? Read(string name)
    {
        try
        {
            var text = environment($"{name}_FILE") is { Length: > 0 } file ? File.ReadAllText(file) : environment(name);
            return text?.TrimEnd('\r', '\n') is { Length: > 0 } value ? value : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException($"{name}_FILE cannot be read: {error.Message}");
        }
    }
}
