using Egret.Cluster.Leases;
using Egret.Contracts;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Cluster.Calls;

/// <summary>Sends each call to the replica that can answer it: as a rule, the holder of the camera that it names.</summary>
internal sealed class Router(LiveMembership membership, Channels channels, DetectorPool detectors) : RelayInvoker
{
    private static readonly string Detector = DetectorService.Descriptor.FullName;
    private static readonly string Exports = ExportService.Descriptor.FullName;

    public override async Task<TResponse> CallAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
    {
        if (method.ServiceName == Detector)
            return await detectors.CallAsync(method, options, request);

        // Each replica knows only its own part of these.
        if (method.Name is "GetStatus" or "ListExports" || method.ServiceName == RetentionService.Descriptor.FullName)
            return await GatherAsync(method, options, request);
        var node = await ChooseAsync(method, options, (IMessage)request);
        return await NodeInvoker.To(node, channels, membership).CallAsync(method, options, request);
    }

    public override async IAsyncEnumerable<TResponse> StreamAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
    {
        var node = await ChooseAsync(method, options, (IMessage)request);
        var invoker = NodeInvoker.To(node, channels, membership);
        // Stored footage can come from any recorder, but live video only from the one that has the camera now.
        if (request is SubscribeRequest { Camera: var camera })
        {
            var service = ServiceOf(method);
            invoker = new(node.Name, channels.To(node.Address), membership, now =>
                now.IsPresent(node) && now.Serving(service, camera)?.Name == node.Name);
        }

        await foreach (var message in invoker.StreamAsync(method, options, request))
            yield return message;
    }

    private static object? Field(IMessage message, string name) =>
        message.Descriptor.FindFieldByName(name)?.Accessor.GetValue(message);

    private static RpcException NotRunning(string what) => Unavailable($"No {what} is running.");

    private string ServiceOf(IMethod method) =>
        membership.Current.ServiceOf(method.ServiceName) ?? throw NotRunning(method.ServiceName);

    private async Task<Node> ChooseAsync(IMethod method, CallOptions options, IMessage request)
    {
        var service = ServiceOf(method);
        if (method.ServiceName == Exports && Field(request, "id") is string id && await KeeperOfAsync(id) is { } keeper)
            return keeper;
        var camera = Field(Field(request, "range") as IMessage ?? request, "camera") as string ?? "";
        return membership.Current.Serving(service, camera) ?? throw NotRunning(service);

        async Task<Node?> KeeperOfAsync(string export)
        {
            var answers = await AskAllAsync(service, async node =>
            {
                await new ExportService.ExportServiceClient(NodeInvoker.To(node, channels, membership))
                    .GetExportAsync(new() { Id = export }, options);
                return node;
            });
            return answers.FirstOrDefault(answer => answer.IsCompletedSuccessfully)?.Result;
        }
    }

    /// <summary>Merges the answers, whose lists add up. It fails only if every replica does.</summary>
    private async Task<TResponse> GatherAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
        where TRequest : class
        where TResponse : class
    {
        var service = ServiceOf(method);
        var answers = await AskAllAsync(
            service, node => NodeInvoker.To(node, channels, membership).CallAsync(method, options, request));
        if (answers.FindAll(answer => answer.IsCompletedSuccessfully) is not [var first, .. var rest])
            return answers is [var failed, ..] ? await failed : throw NotRunning(service);
        rest.ForEach(answer => ((IMessage)first.Result).MergeFrom(((IMessage)answer.Result).ToByteString()));
        return first.Result;
    }

    private async Task<List<Task<T>>> AskAllAsync<T>(string service, Func<Node, Task<T>> ask)
    {
        var answers = membership.Current.Running(service).Select(ask).ToList();
        await ((Task)Task.WhenAll(answers)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return answers;
    }
}
