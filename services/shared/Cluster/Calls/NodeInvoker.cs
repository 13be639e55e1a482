using Egret.Cluster.Leases;
using Grpc.Core;

namespace Egret.Cluster.Calls;

/// <summary>
/// Calls one process. A frozen one keeps its connections open, so a call also ends when the membership shows it gone.
/// </summary>
/// <param name="isRight">Whether this is still the process to ask.</param>
internal sealed class NodeInvoker(
    string name, CallInvoker calls, LiveMembership membership, Func<ClusterMembership, bool> isRight) : RelayInvoker
{
    public static NodeInvoker To(Node node, Channels channels, LiveMembership membership) =>
        new(node.Name, channels.To(node.Address), membership, now => now.IsPresent(node));

    public override async Task<TResponse> CallAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
    {
        using var call = calls.AsyncUnaryCall(method, null, options, request);
        return await AwaitAsync(call.ResponseAsync, options);
    }

    public override async IAsyncEnumerable<TResponse> StreamAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
    {
        using var call = calls.AsyncServerStreamingCall(method, null, options, request);
        while (await AwaitAsync(call.ResponseStream.MoveNext(), options))
            yield return call.ResponseStream.Current;
    }

    private async Task<T> AwaitAsync<T>(Task<T> answer, CallOptions options)
    {
        for (var changed = membership.Changed; !answer.IsCompleted; changed = membership.Changed)
        {
            if (!isRight(membership.Current))
                throw Unavailable($"{name} has stopped, or has handed the camera over.");
            await Task.WhenAny(answer, changed);
        }

        try
        {
            return await answer;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Unauthenticated)
        {
            throw Unavailable($"{name} refused the call. Give every service the same EGRET_SECRET.");
        }
        catch (RpcException error) when (!options.CancellationToken.IsCancellationRequested
            && error is { StatusCode: not StatusCode.DeadlineExceeded, Status.DebugException: { } cause })
        {
            throw Unavailable($"{name} cannot be reached: {cause.GetBaseException().Message.TrimEnd('.')}.");
        }
    }
}
