using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Editing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Gateway.Tests.Settings;

public sealed class ConfigApiTests : IDisposable
{
    private const string Text =
        "auth: {enabled: false}\ndetect:\n  fps: 5 # slow\ncameras:\n  door: rtsp://me:hunter2@127.0.0.1:1/door\n";

    private readonly TempFolder folder = new();

    private string Saved => File.ReadAllText(folder.PathOf("config.yml"));

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_text_goes_out_without_its_secrets_and_is_saved_with_them()
    {
        await using var host = await StartAsync();
        var raw = await host.Http.GetStringAsync("/api/config/raw");

        var (status, reply) = await SendAsync(host, "POST save?save_option=restart", raw.Replace("/door", "/main"));

        Assert.Equal(200, status);
        Assert.Equal(Text.Replace("/door", "/main"), Saved);
        var file = await host.JsonAsync("/api/config/file");
        Assert.Equal($"{file["revision"]}", $"{reply["revision"]}");
        Assert.DoesNotContain("hunter2", $"{raw} {reply} {file}");
    }

    [Theory]
    [InlineData("", """{"changes": [{"path": ["detect", "fps"], "value": 7}]}""", "detect:\n  fps: 7 # slow\n")]
    [InlineData(
        "", """{"config_data": {"detect": {"fps": "", "sleep": false}}, "requires_restart": 0}""", "detect:\n  sleep: false\n")]
    [InlineData("?detect.fps=7&detect.sleep=False", "", "detect:\n  fps: 7 # slow\n  sleep: false\n")]
    [InlineData("?objects.track=car&objects.track=dog", "", "objects:\n  track: [car, dog]\n")]
    public async Task Keys_are_set_in_our_form_or_in_Frigates(string query, string body, string expected)
    {
        await using var host = await StartAsync();

        Assert.Equal(200, (await SendAsync(host, $"PUT set{query}", body)).Status);

        Assert.Contains(expected, Saved);
    }

    [Fact]
    public async Task A_faulty_draft_gets_its_line_and_key_and_is_not_saved()
    {
        await using var host = await StartAsync();

        foreach (var (route, expected) in new[] { ("check", 200), ("save", 400) })
        {
            var (status, reply) = await SendAsync(host, $"POST {route}", Text.Replace("fps", "fsp"));

            var problem = reply["problems"]![0]!;
            Assert.Equal(
                $"{expected} false error 3 detect.fsp",
                $"{status} {reply["success"]} {problem["severity"]} {problem["line"]} {problem["key"]}");
        }

        Assert.Equal(Text, Saved);
    }

    [Fact]
    public async Task Of_edits_from_the_same_revision_only_one_is_saved()
    {
        await using var host = await StartAsync();
        var revision = (await host.JsonAsync("/api/config/file"))["revision"];

        var replies = await Task.WhenAll(Enumerable.Range(6, 4)
            .Select(fps => SendAsync(host, $"POST save?revision={revision}", Text.Replace("5", $"{fps}"))));

        Assert.Equal([200, 412, 412, 412], replies.Select(reply => reply.Status).Order());
        Assert.Contains($"fps: {6 + Array.FindIndex(replies, reply => reply.Status == 200)}", Saved);
    }

    [Fact]
    public async Task A_read_only_config_gives_the_diff_to_commit()
    {
        await using var host = await StartAsync(ReadOnlyCause.ConfigMap);

        var (status, reply) = await SendAsync(host, "PUT set?detect.fps=7", "");

        Assert.Equal(409, status);
        Assert.Contains("-  fps: 5 # slow\n+  fps: 7 # slow\n", $"{reply["diff"]}");
        Assert.Equal("config_map", $"{(await host.JsonAsync("/api/config/file"))["read_only"]}");
        Assert.Equal(Text, Saved);
    }

    [Fact]
    public async Task A_bad_request_changes_nothing()
    {
        await using var host = await StartAsync();
        string[] bodies =
        [
            "", "[]", """{"changes": [null]}""", """{"changes": [{"value": 1}]}""", """{"changes": [{"path": [null]}]}""",
            """{"config_data": {"detect": {"fps": 1, "fps": 2}}}""",
            """{"changes": [{"path": ["version"], "value": "\ud800"}]}""",
        ];

        foreach (var body in bodies)
            Assert.Equal((body, 400), (body, (await SendAsync(host, "PUT set", body)).Status));
        Assert.Equal(400, (await SendAsync(host, "POST save", "")).Status);
        Assert.Equal(413, (await SendAsync(host, "POST save", new string('#', (1 << 20) + 1))).Status);
        Assert.Equal(Text, Saved);
    }

    private static async Task<(int Status, JsonNode Reply)> SendAsync(GatewayHost host, string request, string body)
    {
        using var message = new HttpRequestMessage(new(request.Split(' ')[0]), $"/api/config/{request.Split(' ')[1]}");
        message.Content = new StringContent(body);
        using var response = await host.Http.SendAsync(message);
        return ((int)response.StatusCode, (await response.Content.ReadFromJsonAsync<JsonNode>())!);
    }

    private Task<GatewayHost> StartAsync(ReadOnlyCause? readOnly = null) =>
        GatewayHost.StartAsync(
            Text, services => services.AddSingleton(new ConfigOrigin(folder.Write("config.yml", Text), readOnly)));
}
