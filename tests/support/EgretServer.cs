using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Egret.Testing;

/// <summary>The built <c>egret serve</c>, on loopback, as a user would run it.</summary>
public sealed partial class EgretServer : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string?> environment;

    private EgretServer(string config, string? data, IReadOnlyDictionary<string, string?>? environment)
    {
        if (VideoFile().IsMatch(config))
            SlowAttribute.Require("a camera that plays a file in real time");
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

    /// <summary>
    /// Adds the cameras only once the model is loaded. A file that stands in for a camera starts to play when it is named,
    /// so its first visitor cannot come too early, however long the program took to start.
    /// </summary>
    public static async Task<EgretServer> StartDetectingAsync(string settings, string cameras)
    {
        SlowAttribute.Require("a camera that plays a file in real time");
        var server = await StartAsync($"{settings}\ncameras: {{}}\n");
        try
        {
            await Eventually.TrueAsync(() => server.Process.Log.Contains("Detecting with", StringComparison.Ordinal));
            await File.WriteAllTextAsync(server.ConfigPath, $"{settings}\n{cameras}\n");
            await Eventually.TrueAsync(async () => (await server.GetJsonAsync("/api/config"))["cameras"]!.AsObject().Count > 0);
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

    [GeneratedRegex(@"\.(avi|mkv|mp4)\b")]
    private static partial Regex VideoFile();

    private ChildProcess Launch() => new(
        Repository.Egret,
        ["serve", "--config", ConfigPath, "--data", Data, "--listen", $"127.0.0.1:{Port}"],
        environment);

    private Task ListeningAsync() => Eventually.TrueAsync(() =>
        Process.HasExited ? throw new InvalidOperationException($"egret ended: {Process.Log}") : Loopback.IsListeningAsync(Port));
}
