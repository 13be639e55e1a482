using System.Net;
using Egret.Platform;
using StackExchange.Redis;

namespace Egret.Cluster.Bus;

/// <summary>A Redis server and its login. Printing it shows no password.</summary>
public sealed class RedisAddress
{
    private readonly ServerUrl server;
    private readonly string? password;

    private RedisAddress(ServerUrl server, string? password) => (this.server, this.password) = (server, password);

    internal int Database => server.Path is null ? 0 : int.Parse(server.Path, System.Globalization.CultureInfo.InvariantCulture);

    private int Port => server.Port ?? 6379;

    /// <param name="password">Overrides the URL's.</param>
    public static RedisAddress Parse(string url, string? password = null)
    {
        var server = ServerUrl.Parse("EGRET_REDIS", url, "redis://:password@host:6379/0", "redis", "rediss");
        return (server.Path is null || ushort.TryParse(server.Path, out _)) && server.Query.Length == 0
            ? new(server, password ?? server.Password)
            : throw new UserErrorException("EGRET_REDIS: only the number of a database may follow the port.");
    }

    public override string ToString() => $"Redis at {server.Host}:{Port}";

    internal ConfigurationOptions Options() => new()
    {
        EndPoints =
        {
            IPAddress.TryParse(server.Host, out var address) ? new IPEndPoint(address, Port) : new DnsEndPoint(server.Host, Port),
        },
        User = server.User,
        Password = password,
        Ssl = server.Scheme == "rediss",
        DefaultDatabase = Database,
        ClientName = "egret",
        AbortOnConnectFail = false,
        ConnectRetry = 1,
        ReconnectRetryPolicy = new LinearRetry(500),
        KeepAlive = 10,
        // Callers wait and try again by themselves, in order.
        BacklogPolicy = BacklogPolicy.FailFast,
        IncludeDetailInExceptions = false,
    };
}
