using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Egret.Os;
using Egret.Platform;

namespace Egret.Host.Demo;

/// <summary>The demo's own Redis and PostgreSQL, on loopback, with one secret as the password of everything.</summary>
internal sealed class DemoServers(DataFolder data)
{
    private const int FastShutdown = 2;

    private static int lastPort = Random.Shared.Next(10_000, 30_000);

    private readonly int redisPort = FreePort(), postgresPort = FreePort();

    public Dictionary<string, string> Variables => new()
    {
        ["EGRET_POSTGRES"] = $"postgres://egret@127.0.0.1:{postgresPort}/postgres",
        ["EGRET_REDIS"] = $"redis://127.0.0.1:{redisPort}",
        ["EGRET_POSTGRES_PASSWORD_FILE"] = SecretFile,
        ["EGRET_REDIS_PASSWORD_FILE"] = SecretFile,
        ["EGRET_SECRET_FILE"] = SecretFile,
    };

    private string SecretFile => data.PathOf("secret");

    private string PostgresData => data.PathOf("postgres");

    /// <summary>Below the range that outgoing connections draw from, so that none takes it before its server starts.</summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref lastPort);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next may be free.
            }
        }
    }

    public async Task<DemoProcess[]> PrepareAsync(CancellationToken ct)
    {
        if (!File.Exists(SecretFile))
            WritePrivate(SecretFile, RandomNumberGenerator.GetHexString(32));
        var secret = await File.ReadAllTextAsync(SecretFile, ct);
        WritePrivate(data.PathOf("redis.conf"), $"bind 127.0.0.1\nport {redisPort}\nsave \"\"\nrequirepass {secret}\n");
        if (!File.Exists(Path.Combine(PostgresData, "PG_VERSION")))
            await CreateDatabaseAsync(secret, ct);

        static void ShowFaults(string line)
        {
            if (line.Contains("FATAL", StringComparison.Ordinal) || line.Contains("Failed", StringComparison.Ordinal))
                Console.Error.WriteLine(line);
        }

        string[] postgres =
            ["-D", PostgresData, "-p", $"{postgresPort}", "-h", "127.0.0.1", "-k", "", "-c", "log_min_messages=panic"];
        return
        [
            new("redis", new("redis-server", [data.PathOf("redis.conf")]), ShowFaults),
            new("postgres", Postgres("postgres", postgres), ShowFaults) { StopSignal = FastShutdown },
        ];
    }

    public async Task WaitAsync(CancellationToken ct)
    {
        for (var tries = 0; tries < 100; tries++, await Task.Delay(200, ct))
        {
            await using var ready = new ChildProgram(Postgres("pg_isready", "-q", "-h", "127.0.0.1", "-p", $"{postgresPort}"));
            if (await ready.WaitForExitAsync(ct) == 0)
                return;
        }

        throw new UserErrorException($"PostgreSQL did not start. If it has been upgraded, delete {PostgresData}.");
    }

    private static void WritePrivate(string path, string text) =>
        AtomicFile.Write(path, Encoding.UTF8.GetBytes(text), mode: AtomicFile.OwnerOnly);

    // PostgreSQL refuses to run as root, and Debian keeps its server off the PATH.
    private static ProcessStartInfo Postgres(string name, params string[] arguments)
    {
        const string Debian = "/usr/lib/postgresql";
        var program = (Directory.Exists(Debian) ? Directory.GetDirectories(Debian).OrderDescending().ToList() : [])
            .Select(version => Path.Combine(version, "bin"))
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(':'))
            .Where(folder => File.Exists(Path.Combine(folder, "initdb")))
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault()
            ?? throw new UserErrorException("PostgreSQL is not installed. tools/egret demo --cluster installs it.");
        return new(program, arguments) { UserName = Environment.IsPrivilegedProcess ? "nobody" : "", WorkingDirectory = "/" };
    }

    private async Task CreateDatabaseAsync(string password, CancellationToken ct)
    {
        Directory.CreateDirectory(PostgresData);
        var passwordFile = data.PathOf("postgres.password");
        WritePrivate(passwordFile, password);
        if (Environment.IsPrivilegedProcess)
        {
            await using var chown = new ChildProgram(new("chown", ["nobody:", PostgresData, passwordFile]));
            await chown.WaitForExitAsync(ct);
            // Only their owner and their group may enter the cluster's folder and the demo's.
            await using var chgrp = new ChildProgram(new("chgrp", [$"--reference={PostgresData}", data.Root, data.PathOf("..")]));
            await chgrp.WaitForExitAsync(ct);
        }

        await using var initdb = new ChildProgram(Postgres(
            "initdb", "-D", PostgresData, "-U", "egret", "-A", "scram-sha-256", "--pwfile", passwordFile, "-E", "UTF8",
            "--no-locale"));
        var (exitCode, _) = await initdb.RunToEndAsync(ct);
        File.Delete(passwordFile);
        if (exitCode != 0)
        {
            var advice = Environment.IsPrivilegedProcess
                ? " It runs as the user nobody: choose a --data that nobody can reach."
                : "";
            throw new UserErrorException($"PostgreSQL could not be set up: {string.Join(' ', initdb.ErrorLines)}{advice}");
        }
    }
}
