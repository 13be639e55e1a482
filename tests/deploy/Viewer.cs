using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Deploy.Tests.Kube;

namespace Egret.Deploy.Tests;

/// <summary>Someone who follows the chart's notes: signs in with the Secret's password, and looks for events.</summary>
internal sealed class Viewer(RunningPod gateway) : IDisposable
{
    private readonly HttpClient http = new() { BaseAddress = gateway.Url("/") };

    /// <summary>A config with one camera, before which a person walks by every 12 seconds. Its alerts reach nobody.</summary>
    public static async Task<string> ConfigAsync()
    {
        var film = await Stage.MakeAsync(
            "visits.mp4",
            [.. await Stage.VisitsAsync([4.5], seconds: 12, fps: 10), "-c:v", "libx264", "-preset", "ultrafast", "-g", "20"]);
        var nobody = Loopback.FreePort();
        return $$"""
            cameras: {door: '{{film}}'}
            review: {alerts: {cutoff_time: 3} }
            mqtt: {host: 127.0.0.1, port: {{nobody}} }
            notifications: {channels: {hook: {webhook: {url: 'http://127.0.0.1:{{nobody}}/'} } } }
            """;
    }

    public async Task SignInAsync(Release release)
    {
        var password = (await release.SecretAsync())["admin-password"];
        // The account is made a moment after the start, and wrong guesses are rationed.
        await Eventually.TrueAsync(async () =>
        {
            using var reply = await http.PostAsJsonAsync("/api/login", new { user = "admin", password });
            await Task.Delay(reply.IsSuccessStatusCode ? 0 : 1000);
            return reply.IsSuccessStatusCode;
        });
    }

    public async Task<JsonNode> GetAsync(string path) => (await http.GetFromJsonAsync<JsonNode>(path))!;

    public Task<JsonNode> PersonAsync() =>
        Eventually.FindAsync(async () => (await GetAsync("/api/events?labels=person")).AsArray().LastOrDefault());

    public void Dispose() => http.Dispose();
}
