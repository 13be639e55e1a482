using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Testing;

/// <summary>The built <c>egret serve</c>, on loopback, as a user would run it.</summary>
public sealed class EgretServer : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string?> environment;

    private EgretServer(string config, string? data, IReadOnlyDictionary<string, string?>? environment)
    {
        this.environment = environment?.ToDictionary() ?? [];
        // Naming a folder keeps the program from downloading a model.
        if (!this.environment.ContainsKey("EGRET_MODELS"))
            this.environment["EGRET_MODELS"] = Prerequisite.Models;
        ConfigPath = folder.Write("config.yml", config);
        Data = data ?? folder.PathOf("data");
        Http = new() { BaseAddress = new($"http://127.0.0.1:{Port}") };
        Process = Launch();
    }

    public int Port { get; } = Loopback.FreePort();

    public string ConfigPath { get; }

    public string Data { get; }

    public ChildProcess Process { get; private set; }

    /// <summary>Keeps cookies, so it stays signed in.</summary>
    public HttpClient Http { get; }

    public static async Task<EgretServer> StartAsync(
        string config, string? data = null, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var server = new EgretServer(config, data, environment);
        try
        {
            await server.ListeningAsync();
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>Starts it again on the same data and port, killing it first if it still runs.</summary>
    public Task RestartAsync()
    {
        Process.Dispose();
        Process = Launch();
        return ListeningAsync();
    }

    /// <summary>The admin password that this run printed.</summary>
    public Task<string> PasswordAsync() => Eventually.FindAsync(() => Task.FromResult(
        Process.Output.Split('\n')
            .FirstOrDefault(line => line.StartsWith("Sign in as admin", StringComparison.Ordinal))?.Split(' ')[^1]));

    public async Task SignInAsync() =>
        (await Http.PostAsJsonAsync("/api/login", new { user = "admin", password = await PasswordAsync() }))
            .EnsureSuccessStatusCode();

    public async Task<JsonNode> GetJsonAsync(string path) => (await Http.GetFromJsonAsync<JsonNode>(path))!;

    public void Dispose()
    {
        Process.Dispose();
        Http.Dispose();
        folder.Dispose();
    }

    private ChildProcess Launch() => new(
        Repository.Egret,
        ["serve", "--config", ConfigPath, "--data", Data, "--listen", $"127.0.0.1:{Port}"],
        environment);

    private Task ListeningAsync() => Eventually.TrueAsync(() =>
        Process.HasExited ? throw new InvalidOperationException($"egret ended: {Process.Log}") : Loopback.IsListeningAsync(Port));
}
