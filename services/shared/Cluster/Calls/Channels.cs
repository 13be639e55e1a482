using System.Collections.Concurrent;
using Egret.Platform.Rpc;
using Grpc.Core;
using Grpc.Net.Client;

namespace Egret.Cluster.Calls;

/// <summary>One channel to each address. One that is no longer used closes its connection by itself.</summary>
internal sealed class Channels(RpcGuard guard) : IDisposable
{
    private readonly ConcurrentDictionary<string, (GrpcChannel Channel, CallInvoker Calls)> open = new();

    public CallInvoker To(string address) => open.GetOrAdd(address, _ =>
    {
        var channel = guard.ChannelTo(address);
        return (channel, channel.CreateCallInvoker());
    }).Calls;

    public void Dispose()
    {
        foreach (var (channel, _) in open.Values)
            channel.Dispose();
    }
}
