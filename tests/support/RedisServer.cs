namespace Egret.Testing;

/// <summary>Redis on loopback, with a password. What it holds outlasts a clean stop.</summary>
public sealed class RedisServer : IDisposable
{
    private readonly TempFolder folder = new();

    private RedisServer(int port, string password) => (Port, Password) = (port, password);

    public int Port { get; }

    public string Password { get; }

    public string Url => $"redis://:{Password}@127.0.0.1:{Port}";

    public ChildProcess Process { get; private set; } = null!;

    public static async Task<RedisServer> StartAsync(int? port = null, string password = "r3d!s@pass")
    {
        var server = new RedisServer(port ?? Loopback.FreePort(), password);
        await server.StartAgainAsync();
        return server;
    }

    public async Task StopAsync()
    {
        Process.Send(Signal.Term);
        await Process.WaitForExitAsync();
    }

    /// <param name="empty">Whether it has lost everything.</param>
    public async Task StartAgainAsync(bool empty = false)
    {
        Process?.Dispose();
        if (empty)
            File.Delete(folder.PathOf("dump.rdb"));
        Process = new(
            Prerequisite.Program("redis-server"),
            ["--bind", "127.0.0.1", "--port", $"{Port}", "--requirepass", Password, "--dir", folder.Root, "--save", "86400 1"]);
        await Eventually.TrueAsync(() => Process.HasExited
            ? throw new InvalidOperationException(Process.Log)
            : Process.Log.Contains("Ready to accept", StringComparison.Ordinal));
    }

    /// <summary>Runs a command, and returns what redis-cli prints.</summary>
    public async Task<string> AskAsync(params string[] command) => (await ChildProcess.RunAsync(
        Prerequisite.Program("redis-cli"), ["-p", $"{Port}", "-a", Password, "--no-auth-warning", .. command])).Trim();

    public void Dispose()
    {
        Process.Dispose();
        folder.Dispose();
    }
}
