using Grpc.Core;

namespace Egret.Cluster.Calls;

/// <summary>A gRPC client's calls as plain async methods, so that they can be chosen, repeated and cut short.</summary>
internal abstract class RelayInvoker : CallInvoker
{
    public abstract Task<TResponse> CallAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
        where TRequest : class
        where TResponse : class;

    public abstract IAsyncEnumerable<TResponse> StreamAsync<TRequest, TResponse>(
        Method<TRequest, TResponse> method, CallOptions options, TRequest request)
        where TRequest : class
        where TResponse : class;

    public sealed override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        var stop = new Stop(options.CancellationToken);
        return new(RunAsync(), Task.FromResult(Metadata.Empty), () => Status.DefaultSuccess, () => Metadata.Empty, stop.Dispose);

        async Task<TResponse> RunAsync()
        {
            using (stop)
                return await CallAsync(method, options.WithCancellationToken(stop.Token), request);
        }
    }

    public sealed override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        var stop = new Stop(options.CancellationToken);
        var messages = StreamAsync(method, options.WithCancellationToken(stop.Token), request).GetAsyncEnumerator();
        return new(
            new Reader<TResponse>(messages, stop),
            Task.FromResult(Metadata.Empty),
            () => Status.DefaultSuccess,
            () => Metadata.Empty,
            stop.Dispose);
    }

    public sealed override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request) =>
        CallAsync(method, options, request).GetAwaiter().GetResult();

    public sealed override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        throw new NotSupportedException("No contract streams requests.");

    public sealed override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        throw new NotSupportedException("No contract streams requests.");

    protected static RpcException Unavailable(string why) => new(new(StatusCode.Unavailable, why));

    /// <summary>Cancels a call when its caller does, or is done with it. It may be disposed more than once.</summary>
    private sealed class Stop : IDisposable
    {
        private readonly CancellationTokenSource source = new();
        private readonly CancellationTokenRegistration link;

        public Stop(CancellationToken caller) => link = caller.Register(source.Cancel);

        public CancellationToken Token => source.Token;

        public void Dispose()
        {
            link.Unregister();
            source.Cancel();
        }
    }

    private sealed class Reader<T>(IAsyncEnumerator<T> messages, Stop stop) : IAsyncStreamReader<T>
    {
        public T Current => messages.Current;

        public async Task<bool> MoveNext(CancellationToken cancellationToken)
        {
            using var registration = cancellationToken.Register(stop.Dispose);
            return await messages.MoveNextAsync();
        }
    }
}
