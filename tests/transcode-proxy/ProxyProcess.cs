using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.TranscodeProxy.Tests;

/// <summary><c>egret serve --services transcode-proxy</c>, set up by its variables alone.</summary>
internal sealed class ProxyProcess : IDisposable
{
    private readonly ChildProcess process;

    private ProxyProcess(int port, IEnumerable<(string Name, string Value)> variables)
    {
        Http = new(new SocketsHttpHandler { UseCookies = false }) { BaseAddress = new($"http://127.0.0.1:{port}") };
        process = new(
            Repository.Egret,
            ["serve", "--services", "transcode-proxy"],
            variables.ToDictionary(variable => $"TRANSCODE_PROXY_{variable.Name}", variable => (string?)variable.Value));
    }

    public HttpClient Http { get; }

    /// <param name="upstream">Null for the proxy's own address.</param>
    public static async Task<ProxyProcess> StartAsync(string? upstream, params (string Name, string Value)[] variables)
    {
        var port = Loopback.FreePort();
        var proxy = new ProxyProcess(
            port, [("UPSTREAM", upstream ?? $"http://127.0.0.1:{port}"), ("PORT", $"{port}"), .. variables]);
        await Eventually.TrueAsync(() =>
            proxy.process.HasExited ? throw new InvalidOperationException(proxy.process.Log) : Loopback.IsListeningAsync(port));
        return proxy;
    }

    public async Task<int> CountAsync(string name) => (int)(await Http.GetFromJsonAsync<JsonNode>("/cache"))![name]!;

    public async Task<List<Uri>> SegmentsAsync(string playlist) =>
    [
        .. (await Http.GetStringAsync(playlist)).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith('#'))
            .Select(link => new Uri(new Uri(Http.BaseAddress!, playlist), link)),
    ];

    public void Dispose()
    {
        Http.Dispose();
        process.Dispose();
    }
}
