using Egret.Contracts;
using Egret.Platform.Rpc;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Platform.Tests;

public sealed class InProcessRpcTests : RpcTests
{
    protected override Task<CallInvoker?> ConnectAsync() => Task.FromResult<CallInvoker?>(null);
}

public sealed class SocketRpcTests : RpcTests
{
    protected override async Task<CallInvoker?> ConnectAsync()
    {
        await (Server = new(Owner, Folder.PathOf("socket"))).StartAsync(default);
        return RpcChannel.To(Folder.PathOf("socket")).CreateCallInvoker();
    }
}

public sealed class TlsRpcTests : RpcTests, IDisposable
{
    private const string Secret = "a sécret, long enough";

    private readonly TestAuthority authority = new();

    [Theory]
    [InlineData("another secret, as long", "egret", true, StatusCode.Unauthenticated)]
    [InlineData("", "egret", true, StatusCode.Unauthenticated)]
    [InlineData(Secret, "another-name", true, StatusCode.Internal)]
    [InlineData(Secret, "egret", false, StatusCode.Internal)]
    public async Task A_call_needs_the_secret_and_a_server_that_the_authority_vouches_for(
        string secret, string name, bool sameAuthority, StatusCode expected)
    {
        using var other = new TestAuthority();
        using var channel = new RpcGuard(secret, TlsOf(sameAuthority ? authority : other, name)).ChannelTo($"{Server!.Address}");
        using var call = new FootageService.FootageServiceClient(channel).ReadPackets(new() { EndUs = 1 });

        Assert.Equal(expected, (await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext())).StatusCode);
    }

    public void Dispose() => authority.Dispose();

    protected override async Task<CallInvoker?> ConnectAsync()
    {
        var guard = new RpcGuard(Secret, TlsOf(authority, "egret"));
        await (Server = new(Owner, new(System.Net.IPAddress.Loopback, 0), guard)).StartAsync(default);
        return guard.ChannelTo($"{Server.Address}").CreateCallInvoker();
    }

    private static RpcTls TlsOf(TestAuthority authority, string name)
    {
        var (certificate, key) = authority.Issue(name);
        return new(certificate, key, authority.CaFile, name);
    }
}

/// <summary>A caller cannot tell whether a service is in its own process.</summary>
public abstract class RpcTests : IAsyncLifetime
{
    private FootageService.FootageServiceClient client = null!;

    protected TempFolder Folder { get; } = new();

    protected ServiceProvider Owner { get; } = new ServiceCollection()
        .AddLogging().AddRpcService<Footage>().AddRpcClient<FootageService.FootageServiceClient>().BuildServiceProvider();

    protected RpcServer? Server { get; set; }

    public async ValueTask InitializeAsync() =>
        client = await ConnectAsync() is { } remote
            ? new(remote)
            : Owner.GetRequiredService<FootageService.FootageServiceClient>();

    [Fact]
    public async Task A_stream_arrives_whole_and_in_order()
    {
        using var call = client.ReadPackets(new() { EndUs = 100 });

        Assert.Equal(
            Enumerable.Range(0, 100),
            await call.ResponseStream.ReadAllAsync().Select(batch => (int)batch.Items[0].Packet.TimeUs).ToListAsync());
    }

    [Theory]
    [InlineData("absent", StatusCode.NotFound)]
    [InlineData("faulty", StatusCode.Unknown)]
    [InlineData("slow", StatusCode.DeadlineExceeded)]
    public async Task A_failure_becomes_a_status_that_holds_no_internals(string camera, StatusCode expected)
    {
        using var call = client.ReadPackets(
            new() { Camera = camera },
            deadline: camera == "slow" ? DateTime.UtcNow.AddMilliseconds(200) : null);

        var error = await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext());

        Assert.Equal(expected, error.StatusCode);
        Assert.DoesNotContain("hunter2", error.Status.Detail);
    }

    [Fact]
    public async Task A_caller_who_leaves_cancels_the_handler()
    {
        using (var call = client.ReadPackets(new() { Camera = "slow", EndUs = 1 }))
            await call.ResponseStream.MoveNext();

        await Eventually.TrueAsync(() => Owner.GetRequiredService<Footage>().Cancelled);
    }

    public async ValueTask DisposeAsync()
    {
        await (Server?.DisposeAsync() ?? default);
        await Owner.DisposeAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract Task<CallInvoker?> ConnectAsync();

    public sealed class Footage : FootageService.FootageServiceBase
    {
        public bool Cancelled { get; private set; }

        public override async Task ReadPackets(
            FootageRange request,
            IServerStreamWriter<MediaBatch> responseStream,
            ServerCallContext context)
        {
            context.CancellationToken.Register(() => Cancelled = true);
            for (var timeUs = 0; timeUs < request.EndUs; timeUs++)
                await responseStream.WriteAsync(new() { Items = { new MediaItem { Packet = new() { TimeUs = timeUs } } } });
            await (request.Camera switch
            {
                "absent" => throw new RpcException(new(StatusCode.NotFound, "No footage.")),
                "faulty" => throw new InvalidOperationException("hunter2"),
                "slow" => Task.Delay(Timeout.Infinite, context.CancellationToken),
                _ => Task.CompletedTask,
            });
        }
    }
}
