using System.Collections.Concurrent;
using System.Net;
using System.Net.WebSockets;
using Egret.Bench.Storage;

namespace Egret.Bench.Soak;

/// <summary>Three viewers and two API clients, who come and go, often without a goodbye.</summary>
internal sealed class Users(EgretServer egret, IReadOnlyList<string> cameras)
{
    private int answers, streams;

    public int Answers => answers;

    public int Streams => streams;

    public ConcurrentQueue<string> Faults { get; } = [];

    public Task RunAsync(CancellationToken ct) => Task.WhenAll(
        Enumerable.Range(0, 5).Select(seed => RepeatAsync(seed < 3 ? WatchAsync : AskAsync, new Random(seed), ct)));

    private async Task RepeatAsync(Func<string, Random, CancellationToken, Task> act, Random random, CancellationToken ct)
    {
        while (!ct.IsCancellationRequested)
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(ct);
            patience.CancelAfter(random.Next(5_000, 20_000));
            // Egret and its cameras are often away, on purpose.
            await act(cameras[random.Next(cameras.Count)], random, patience.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(500, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task WatchAsync(string camera, Random random, CancellationToken ct)
    {
        using var socket = new ClientWebSocket();
        var route = random.Next(5) == 0 ? "ws" : $"api/{camera}/live?bbox=1";
        await socket.ConnectAsync(new($"ws://127.0.0.1:{egret.Port}/{route}"), ct);
        Interlocked.Increment(ref streams);
        var buffer = new byte[64 << 10];
        while ((await socket.ReceiveAsync(buffer, ct)).MessageType != WebSocketMessageType.Close)
            continue;
    }

    private async Task AskAsync(string camera, Random random, CancellationToken ct)
    {
        var then = (long)Recordings.Now - random.Next(20, 300);
        string[] routes =
        [
            "/api/stats", "/api/config", "/metrics", "/api/events?limit=50", "/api/review", $"/api/{camera}/latest.jpg",
            $"/api/{camera}/person/snapshot.jpg", $"/api/{camera}/recordings", $"/api/{camera}/why", $"/api/{camera}/motion",
            $"/api/{camera}/recordings/{then}/snapshot.jpg", $"/api/{camera}/start/{then}/end/{then + 15}/clip.mp4",
            $"/vod/{camera}/start/{then}/end/{then + 15}/index.m3u8",
        ];
        var route = routes[random.Next(routes.Length)];
        using var response = await egret.Http.GetAsync(route, ct);
        Interlocked.Increment(ref answers);
        if (response.StatusCode == HttpStatusCode.InternalServerError)
            Faults.Enqueue(route);
    }
}
