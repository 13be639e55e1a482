namespace Egret.Testing;

/// <summary>PostgreSQL on loopback, with the user and the database <c>egret</c>, and a password.</summary>
public sealed class PostgresServer : IDisposable
{
    private const string Debian = "/usr/lib/postgresql";

    private readonly TempFolder folder = new();

    private PostgresServer(int port, string password) => (Port, Password) = (port, password);

    public int Port { get; }

    public string Password { get; }

    public string Url => UrlOf("egret");

    public ChildProcess Process { get; private set; } = null!;

    public static async Task<PostgresServer> StartAsync(int? port = null, string password = "p@ss:w/rd#1")
    {
        SlowAttribute.Require("PostgreSQL");
        var server = new PostgresServer(port ?? Loopback.FreePort(), password);
        var passwordFile = server.folder.Write("password", password);
        if (Environment.IsPrivilegedProcess)
            await ChildProcess.RunAsync("chown", "-R", "nobody", server.folder.Root);
        var initdb = Command(
            "initdb", "-D", server.folder.PathOf("data"), "-U", "egret", "--auth-host=scram-sha-256", "--auth-local=trust",
            "--pwfile", passwordFile, "-E", "UTF8", "--no-locale", "--no-sync");
        await ChildProcess.RunAsync(initdb[0], initdb[1..]);
        await server.StartAgainAsync();
        await server.AskAsync("CREATE DATABASE egret", "postgres");
        return server;
    }

    public string UrlOf(string database) => $"postgres://egret:{Password}@127.0.0.1:{Port}/{database}";

    /// <summary>Runs SQL, and returns the rows, a line each.</summary>
    public async Task<string> AskAsync(string sql, string database = "egret")
    {
        var psql = Command("psql", "-XAt", "-h", folder.Root, "-p", $"{Port}", "-U", "egret", "-d", database, "-c", sql);
        return (await ChildProcess.RunAsync(psql[0], psql[1..])).Trim();
    }

    /// <summary>At once, as in a crash.</summary>
    public async Task StopAsync()
    {
        if (!Process.HasExited)
            Process.Send(Signal.Quit);
        await Process.WaitForExitAsync();
    }

    public async Task StartAgainAsync()
    {
        Process?.Dispose();
        var postgres = Command("postgres", "-D", folder.PathOf("data"), "-h", "127.0.0.1", "-p", $"{Port}", "-k", folder.Root);
        Process = new(postgres[0], postgres[1..]);
        await Eventually.TrueAsync(() => Process.HasExited
            ? throw new InvalidOperationException(Process.Log)
            : Process.Log.Contains("ready to accept connections", StringComparison.Ordinal));
    }

    public void Dispose()
    {
        // A killed server would leave its shared memory behind.
        StopAsync().GetAwaiter().GetResult();
        Process.Dispose();
        folder.Dispose();
    }

    // PostgreSQL refuses to run as root, and Debian keeps its server off the PATH.
    private static string[] Command(string name, params string[] arguments)
    {
        var initdb = (Directory.Exists(Debian) ? Directory.GetFiles(Debian, "initdb", SearchOption.AllDirectories) : []).Max()
            ?? Prerequisite.Program("initdb");
        string[] command = [Path.Combine(Path.GetDirectoryName(initdb)!, name), .. arguments];
        return Environment.IsPrivilegedProcess
            ? ["env", "-C", "/", "setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", .. command]
            : command;
    }
}
