using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Egret.Deploy.Tests.Observability;

/// <summary>A real Prometheus with the example's settings and rules, scraping every second.</summary>
internal sealed class Prometheus : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly int port = Loopback.FreePort();
    private readonly HttpClient http = new();
    private readonly ChildProcess process;

    public Prometheus(IEnumerable<string> targets, string token)
    {
        folder.Write("egret-token", token + "\n");
        folder.Write("alerts.yml", File.ReadAllText(Repository.PathOf("deploy/prometheus/alerts.yml")));
        var settings = File.ReadAllText(Repository.PathOf("deploy/prometheus/prometheus.yml"))
            .Replace("15s", "1s")
            .Replace("\"127.0.0.1:8971\"", string.Join(", ", targets.Select(target => $"\"{target}\"")));
        process = new(Prerequisite.Program("prometheus"), [
            $"--config.file={folder.Write("prometheus.yml", settings)}", $"--storage.tsdb.path={folder.PathOf("data")}",
            $"--web.listen-address=127.0.0.1:{port}"]);
    }

    /// <summary>Waits until the query has a result.</summary>
    public async Task<List<double>> ValuesAsync(string query) => await Eventually.FindAsync(
        async () =>
        {
            Assert.False(process.HasExited, process.Log);
            if (!await Loopback.IsListeningAsync(port))
                return null;
            using var reply = await http.GetAsync($"http://127.0.0.1:{port}/api/v1/query?query={Uri.EscapeDataString(query)}");
            if (reply.StatusCode == System.Net.HttpStatusCode.ServiceUnavailable)
                return null;
            var answer = (await reply.Content.ReadFromJsonAsync<JsonNode>())!;
            Assert.True(reply.IsSuccessStatusCode, $"{query}: {answer["error"]}");
            return answer["data"]!["result"]!.AsArray()
                .Select(series => double.Parse((string)series!["value"]![1]!, System.Globalization.CultureInfo.InvariantCulture))
                .ToList() is [_, ..] values ? values : null;
        },
        query);

    public void Dispose()
    {
        process.Dispose();
        http.Dispose();
        folder.Dispose();
    }
}
