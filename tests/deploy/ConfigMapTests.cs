using System.IO.Compression;
using System.Text;
using k8s;
using k8s.Models;

namespace Egret.Deploy.Tests;

[Slow]
public sealed class ConfigMapTests(ApiServer server) : IDisposable
{
    private const string Name = "watched";

    private readonly TempFolder data = new();
    private readonly BreakableLink link = new(server.Port);
    private readonly int port = Loopback.FreePort();
    private readonly HttpClient http = new();
    private ChildProcess? egret;

    [Fact]
    public async Task Edits_apply_through_outages_and_a_start_without_the_api_takes_the_last_good_config()
    {
        var core = (await server.ClientAsync()).CoreV1;
        Task PutAsync(V1ConfigMap map) => core.ReplaceNamespacedConfigMapAsync(map, Name, "default");
        link.Connect();
        Start();
        await SaysAsync("There is no ConfigMap default/watched. Waiting.");
        await core.CreateNamespacedConfigMapAsync(Plain(Config("first")), "default");
        await RunsAsync("first");

        await PutAsync(Gzipped(Config("packed")));
        await RunsAsync("packed");

        link.Cut();
        await SaysAsync("The last good config keeps running.");
        Assert.Contains("egret_config_source_up{} 0", await GetAsync("/metrics"));
        await PutAsync(Plain(Config("meanwhile")));
        link.Connect();
        await RunsAsync("meanwhile");

        await PutAsync(Plain(Config("broken") + "detect: {fps: fast}\n"));
        await SaysAsync("config.yaml:3: detect.fps");
        link.Cut();
        Start();
        await RunsAsync("meanwhile");
        await SaysAsync("Starting from the last good copy.");

        link.Connect();
        Start();
        await SaysAsync("config.yaml:3: detect.fps");
        await RunsAsync("meanwhile");
        await core.DeleteNamespacedConfigMapAsync(Name, "default");
        await SaysAsync("There is no ConfigMap default/watched. The last good config keeps running.");
        await core.CreateNamespacedConfigMapAsync(Plain(Config("again")), "default");
        await RunsAsync("again");
    }

    public void Dispose()
    {
        egret?.Dispose();
        link.Dispose();
        http.Dispose();
        data.Dispose();
    }

    private static string Config(string camera) =>
        $"auth: {{enabled: false}}\ncameras: {{{camera}: 'rtsp://127.0.0.1:{Loopback.FreePort()}/a'}}\n";

    private static V1ConfigMap Plain(string config) =>
        new() { Metadata = new() { Name = Name }, Data = new Dictionary<string, string> { ["config.yaml"] = config } };

    private static V1ConfigMap Gzipped(string config)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(config));
        var files = new Dictionary<string, byte[]> { ["config.yaml"] = packed.ToArray() };
        return new() { Metadata = new() { Name = Name }, BinaryData = files };
    }

    private void Start()
    {
        egret?.Dispose();
        egret = new(
            Repository.Egret,
            [
                "serve", "--services=recorder", $"--config=configmap://default/{Name}", $"--data={data.Root}",
                $"--listen=127.0.0.1:{port}",
            ],
            new Dictionary<string, string?> { ["KUBECONFIG"] = server.Kubeconfig(ApiServer.Admin, otherPort: link.Port) });
    }

    private Task SaysAsync(string text) => Eventually.TrueAsync(() => Log().Contains(text, StringComparison.Ordinal), text);

    private Task RunsAsync(string camera) => Eventually.TrueAsync(
        async () => Log().Contains("Egret is at", StringComparison.Ordinal)
            && (await GetAsync("/metrics")).Split('\n')
                .Where(line => line.StartsWith("egret_recorder_footage_age_seconds", StringComparison.Ordinal))
                .Select(line => line.Split('"')[1])
                .SequenceEqual([camera]),
        camera);

    private string Log() => egret!.HasExited ? throw new InvalidOperationException(egret.Log) : egret.Log;

    private Task<string> GetAsync(string path) => http.GetStringAsync($"http://127.0.0.1:{port}{path}");
}
