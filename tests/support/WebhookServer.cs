using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Egret.Testing;

/// <param name="Status">What it was answered.</param>
public sealed record ReceivedPost(
    string Path, Dictionary<string, string> Query, Dictionary<string, string> Headers, byte[] Body, int? Status = null)
{
    public JsonNode Json => JsonNode.Parse(Body)!;
}

/// <summary>An HTTP server on loopback that keeps what is posted to it. It is down until it is started.</summary>
public sealed class WebhookServer : IAsyncDisposable
{
    private readonly ConcurrentQueue<ReceivedPost> posts = new();
    private readonly int port = Loopback.FreePort();
    private WebApplication? app;

    public string Url => $"http://127.0.0.1:{port}";

    public IReadOnlyList<ReceivedPost> Posts => [.. posts];

    /// <summary>The status for a request, or null to leave it unanswered.</summary>
    public Func<ReceivedPost, int?> Answer { get; set; } = _ => 200;

    public Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        app = builder.Build();
        app.Run(async context =>
        {
            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body);
            var post = new ReceivedPost(
                context.Request.Path,
                context.Request.Query.ToDictionary(each => each.Key, each => $"{each.Value}"),
                context.Request.Headers.ToDictionary(each => each.Key, each => $"{each.Value}", StringComparer.OrdinalIgnoreCase),
                body.ToArray());
            var status = Answer(post);
            posts.Enqueue(post with { Status = status });
            await Task.Delay(status is null ? Timeout.Infinite : 0, context.RequestAborted);
            context.Response.StatusCode = status ?? 0;
        });
        return app.StartAsync();
    }

    /// <summary>Waits until this many requests have been answered with 200.</summary>
    public Task<List<ReceivedPost>> TakenAsync(int count) => Eventually.FindAsync(
        () => Task.FromResult(
            posts.Where(post => post.Status == 200).ToList() is var taken && taken.Count >= count ? taken : null),
        $"{count} posts");

    public async ValueTask DisposeAsync()
    {
        if (app is null)
            return;
        await app.StopAsync(new CancellationToken(canceled: true));
        await app.DisposeAsync();
    }
}
