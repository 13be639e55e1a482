using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Egret.Contracts;
using Egret.Testing.Archive;

namespace Egret.ClipApi.Tests;

/// <summary>A back office, with the key of one store.</summary>
public sealed class ClipApiClient(string url, string store, string key) : IDisposable
{
    public HttpClient Http { get; } = new() { BaseAddress = new(url), DefaultRequestHeaders = { { "X-DVRCloud-Key", key } } };

    public string Store => store;

    public string Key => key;

    /// <summary>Makes a store and a key for it, as an admin.</summary>
    public static async Task<ClipApiClient> OpenAsync(HttpClient admin, object shop)
    {
        var store = (string)(await BodyAsync(await admin.PostAsJsonAsync("/api/stores", shop)))["id"]!;
        var made = await BodyAsync(await admin.PostAsJsonAsync($"/api/stores/{store}/keys", new { name = "POS reconciliation" }));
        return new($"{admin.BaseAddress}", store, (string)made["key"]!);
    }

    public static string At(double seconds) => $"{Microseconds.ToUtc(TestRecorder.At(seconds)).UtcDateTime:O}";

    public static async Task<JsonNode> BodyAsync(HttpResponseMessage reply)
    {
        var text = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.IsSuccessStatusCode, $"{reply.StatusCode} {text}");
        return JsonNode.Parse(text)!;
    }

    /// <param name="changes">Fields to add to a usual body, or to replace in it.</param>
    public Task<HttpResponseMessage> AskAsync(string changes = "{}", params (string Name, string Value)[] headers)
    {
        var body = new JsonObject
        {
            ["storeId"] = store,
            ["cameraName"] = "door",
            ["fromUtc"] = At(52.95),
            ["toUtc"] = At(62.55),
        };
        foreach (var (name, value) in JsonNode.Parse(changes)!.AsObject())
            body[name] = value?.DeepClone();
        var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/clips/issue") { Content = JsonContent.Create(body) };
        foreach (var (name, value) in headers)
            request.Headers.Add(name, value);
        return Http.SendAsync(request);
    }

    public async Task<JsonNode> IssueAsync(string changes = "{}") => await BodyAsync(await AskAsync(changes));

    public void Dispose() => Http.Dispose();
}
