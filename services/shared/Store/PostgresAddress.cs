using System.Web;
using Egret.Platform;
using Npgsql;

namespace Egret.Store;

/// <summary>A PostgreSQL database and its login. Printing it shows no password.</summary>
public sealed class PostgresAddress
{
    private const string Variable = "EGRET_POSTGRES";

    private readonly NpgsqlConnectionStringBuilder settings;

    private PostgresAddress(NpgsqlConnectionStringBuilder settings) => this.settings = settings;

    /// <param name="url">As in <c>postgres://user:password@host:5432/egret?sslmode=require</c>.</param>
    /// <param name="password">Overrides the URL's.</param>
    public static PostgresAddress Parse(string url, string? password = null)
    {
        var server = ServerUrl.Parse(Variable, url, "postgres://user:password@host:5432/egret", "postgres", "postgresql");
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = server.Host,
            Port = server.Port ?? 5432,
            Username = server.User ?? "egret",
            Password = password ?? server.Password,
            Database = server.Path ?? "egret",
            ApplicationName = "egret",
            Timeout = 5,
            // A cluster has many processes, and a server takes 100 connections unless told otherwise.
            MaxPoolSize = 6,
            ConnectionIdleLifetime = 30,
            NoResetOnClose = true,
            MaxAutoPrepare = 32,
            GssEncryptionMode = GssEncryptionMode.Disable,
            TcpKeepAlive = true,
        };
        var query = HttpUtility.ParseQueryString(server.Query);
        foreach (var key in query.AllKeys)
            Apply(settings, key ?? "", query[key] ?? "");
        return new(settings);
    }

    public override string ToString() => $"PostgreSQL at {settings.Host}:{settings.Port}/{settings.Database}";

    internal NpgsqlDataSource Connect(TimeSpan? patience)
    {
        var own = new NpgsqlConnectionStringBuilder(settings.ConnectionString);
        if (patience is { TotalSeconds: var seconds })
            (own.Timeout, own.CommandTimeout, own.CancellationTimeout) = ((int)seconds, (int)seconds, -1);
        return NpgsqlDataSource.Create(own);
    }

    private static void Apply(NpgsqlConnectionStringBuilder settings, string key, string value)
    {
        switch (key.ToLowerInvariant())
        {
            case "sslmode" when Enum.TryParse<SslMode>(value.Replace("-", "", StringComparison.Ordinal), true, out var mode):
                settings.SslMode = mode;
                break;
            case "sslrootcert":
                settings.RootCertificate = value;
                break;
            case "sslcert":
                settings.SslCertificate = value;
                break;
            case "sslkey":
                settings.SslKey = value;
                break;
            case "pool_size" when int.TryParse(value, out var size) && size is >= 2 and <= 1000:
                settings.MaxPoolSize = size;
                break;
            default:
                throw new UserErrorException(
                    $"{Variable}: the option '{key}' is unknown or has a wrong value. " +
                    "Use sslmode (disable, prefer, require, verify-ca, verify-full), sslrootcert, sslcert, sslkey or pool_size.");
        }
    }
}
