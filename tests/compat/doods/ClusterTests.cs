using System.Net.Http.Json;
using System.Text.Json.Nodes;
using static Egret.Doods.Tests.DoodsServer;

namespace Egret.Doods.Tests;

/// <summary>In a cluster there is no worker, and the server calls the detector of its own process.</summary>
[Slow]
public sealed class ClusterTests
{
    [Fact]
    public async Task A_replica_of_the_detector_answers_on_the_doods_port()
    {
        var port = Loopback.FreePort();
        using var cluster = await EgretCluster.CreateAsync($"server: {{host: 127.0.0.1, port: {port}}}\ndoods: {{}}\n");
        await cluster.StartAsync("detector-1");
        await Eventually.TrueAsync(() => Loopback.IsListeningAsync(port));
        using var http = new HttpClient();

        using var response = await http.PostAsJsonAsync($"http://127.0.0.1:{port}/detect", await RequestAsync());

        var answer = await response.Content.ReadFromJsonAsync<JsonNode>();
        Assert.True(SeesWalker(answer), $"{answer}");
    }
}
