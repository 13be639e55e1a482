using Egret.Config;
using Egret.Contracts;
using Egret.Hub.Nodes;
using Egret.Hub.Storage;
using Egret.Platform;
using Grpc.Core;

namespace Egret.Hub;

internal sealed class HubRpc(
    NodeRegistry registry,
    ViewPictureBuffer pictures,
    NodeHistoryWriter historyWriter,
    HubCounters counters,
    LiveConfig config,
    DataFolder data,
    TimeProvider clock)
    : HubService.HubServiceBase
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    // A viewer is sent no more than 25 pictures a second, however many come.
    private static readonly TimeSpan ShortestShow = TimeSpan.FromMilliseconds(40);

    private HubConfig Settings => config.Current.Hub ?? throw new RpcException(new(StatusCode.Unavailable, "There is no hub."));

    public override Task<NodeList> ListNodes(NodesRequest request, ServerCallContext context)
    {
        _ = Settings;
        return Task.FromResult(
            new NodeList { Nodes = { registry.List() }, Faults = { counters.Faults }, Addresses = { counters.Addresses ?? [] } });
    }

    public override async Task<Forgotten> ForgetNode(ForgetRequest request, ServerCallContext context) =>
        await historyWriter.ForgetAsync(request.Node, context.CancellationToken)
            ? new()
            : throw new RpcException(new(StatusCode.NotFound, "There is no such node."));

    public override async Task WatchView(
        ViewRequest request, IServerStreamWriter<Still> responseStream, ServerCallContext context)
    {
        var ct = context.CancellationToken;
        for (Still? sent = null; ; await Task.Delay(ShortestShow, clock, ct))
        {
            var file = FileOf(request.View);
            var (newest, changed) = pictures.Newest(request.View);
            // After a restart, a node that has nothing to tell is still there, and so is its last picture.
            newest ??= sent ?? (file is null ? null : ViewPictureBuffer.Load(file, 0))
                ?? throw Offline("The node has sent no picture yet.");
            if (!ReferenceEquals(newest, sent))
                await responseStream.WriteAsync(sent = newest, ct);
            await changed.WaitAsync(LookEvery, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public override async Task TakePictures(
        ViewRequest request, IServerStreamWriter<Still> responseStream, ServerCallContext context)
    {
        FileOf(request.View);
        while (true)
            await responseStream.WriteAsync(await pictures.TakeAsync(request.View, context.CancellationToken));
    }

    private static RpcException Offline(string reason) => new(new(StatusCode.FailedPrecondition, reason));

    /// <summary>The newest file of a view whose node is there.</summary>
    private string? FileOf(string view) => (Settings, registry.StateOf(view)) switch
    {
        _ when counters.Addresses is null => throw Offline(counters.Faults.FirstOrDefault() ?? "The hub is starting."),
        (_, null) => throw Offline("No node has sent this view. Check the name after hub:// against the Nodes page."),
        (_, { Silent: true }) => throw Offline("The node is silent. Check its power and its network."),
        (var settings, { File: { } file }) => Path.Combine(ImageFolders.RootOf(settings, data), "images", file),
        _ => null,
    };
}
