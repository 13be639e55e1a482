[assembly: AssemblyFixture(typeof(Egret.Store.Tests.SharedPostgres))]

namespace Egret.Store.Tests;

/// <summary>One server for all tests, each with a database of its own.</summary>
public sealed class SharedPostgres : IDisposable
{
    private readonly Lazy<PostgresServer> server = new(() => PostgresServer.StartAsync().GetAwaiter().GetResult());

    public PostgresServer Server => server.Value;

    public PostgresAddress NewDatabase()
    {
        var name = $"test_{Guid.NewGuid():N}";
        Server.AskAsync($"CREATE DATABASE {name}").GetAwaiter().GetResult();
        return PostgresAddress.Parse(Server.UrlOf(name));
    }

    public void Dispose()
    {
        if (server.IsValueCreated)
            Server.Dispose();
    }
}
