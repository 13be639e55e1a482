using System.Net;
using Egret.Cluster.Calls;
using Egret.Contracts;
using Egret.Platform.Rpc;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Cluster.Tests;

public sealed class DetectorPoolTests : IAsyncLifetime
{
    private static readonly RpcGuard Guard = new("0123456789abcdef");

    private readonly Detector[] detectors = [new(), new()];
    private readonly List<RpcServer> servers = [];
    private readonly LogLines log = new();
    private readonly Channels channels = new(Guard);
    private DetectorPool pool = null!;
    private DetectorService.DetectorServiceClient client = null!;

    public async ValueTask InitializeAsync()
    {
        foreach (var detector in detectors)
        {
            var owner = new ServiceCollection()
                .AddLogging()
                .AddSingleton(detector)
                .AddRpcService<Detector>()
                .BuildServiceProvider();
            servers.Add(new(owner, new(IPAddress.Loopback, 0), Guard));
            await servers[^1].StartAsync(default);
        }

        pool = new(
            [.. servers.Select(server => new DnsEndPoint("localhost", server.Address!.Port))],
            new(),
            channels,
            TimeProvider.System,
            new Logger<DetectorPool>(new LoggerFactory([log])));
        await pool.StartAsync(default);
        client = new(new Router(new(), channels, pool));
        // A first call can be slow enough to bench its detector, so this waits until the two take turns.
        await Eventually.TrueAsync(async () =>
        {
            var before = detectors.Select(detector => detector.Calls).ToList();
            foreach (var _ in detectors)
                await ((Task)client.DetectAsync(new()).ResponseAsync).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var benchings = log.All.Count(line => line.Contains("is benched", StringComparison.Ordinal));
            return detectors.Select(detector => detector.Calls - 1).SequenceEqual(before)
                && benchings == log.All.Count(line => line.Contains("answers again", StringComparison.Ordinal));
        });
    }

    [Fact]
    public async Task Calls_go_to_the_detector_with_the_least_outstanding()
    {
        var release = new TaskCompletionSource();
        var (slow, before) = (detectors[0], detectors[0].Calls);
        slow.Until = release.Task;
        List<Task> calls = [];
        for (var call = 0; call < 10; call++)
        {
            calls.Add(client.DetectAsync(new()).ResponseAsync);
            await Eventually.TrueAsync(() => calls.Count(each => each.IsCompleted) + slow.Calls - before >= calls.Count);
        }

        Assert.Equal(1, slow.Calls - before);
        release.SetResult();
        await Task.WhenAll(calls);
    }

    [Fact]
    public async Task A_hung_detector_is_benched_with_no_call_lost_and_comes_back()
    {
        detectors[0].Until = new TaskCompletionSource().Task;
        for (var call = 0; call < 4; call++)
            await client.DetectAsync(new(), deadline: DateTime.UtcNow.AddMinutes(1));
        await log.HasAsync($"127.0.0.1:{servers[0].Address!.Port} is benched. It missed its deadline.");

        detectors[0].Until = Task.CompletedTask;
        var before = detectors[0].Calls;

        await Eventually.TrueAsync(async () => await client.DetectAsync(new()) is not null && detectors[0].Calls > before);
    }

    [Fact]
    public async Task A_call_fails_only_when_no_detector_is_left()
    {
        await servers[0].StopAsync(default);
        for (var call = 0; call < 4; call++)
            await client.DetectAsync(new());

        await servers[1].StopAsync(default);

        var error = await Assert.ThrowsAsync<RpcException>(() => client.DetectAsync(new()).ResponseAsync);
        Assert.Equal(StatusCode.Unavailable, error.StatusCode);
    }

    public async ValueTask DisposeAsync()
    {
        await pool.StopAsync(default);
        pool.Dispose();
        channels.Dispose();
        log.Dispose();
        foreach (var server in servers)
            await server.DisposeAsync();
    }

    public sealed class Detector : DetectorService.DetectorServiceBase
    {
        private int calls;

        public int Calls => calls;

        public Task Until { get; set; } = Task.CompletedTask;

        public override async Task<DetectResponse> Detect(DetectRequest request, ServerCallContext context)
        {
            Interlocked.Increment(ref calls);
            await Until.WaitAsync(context.CancellationToken);
            return new();
        }

        public override async Task<DetectorList> ListDetectors(ListDetectorsRequest request, ServerCallContext context)
        {
            await Until.WaitAsync(context.CancellationToken);
            return new();
        }
    }
}
