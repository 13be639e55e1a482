using System.Collections.Concurrent;
using System.Threading.Channels;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Platform.Rpc;

/// <summary>
/// Carries unary and server-streaming calls to services in this process, with gRPC's statuses and deadlines.
/// Messages pass by reference, so nobody changes one after sending it.
/// </summary>
internal sealed class InProcessCallInvoker(IServiceProvider provider) : CallInvoker
{
    private readonly ConcurrentDictionary<string, Delegate?> handlers = new();

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        var call = new InProcessCall(method.FullName, options);
        var response = call.RunAsync(() => Find<UnaryServerMethod<TRequest, TResponse>>(method)(request, call));
        return new(response, Task.FromResult(Metadata.Empty), () => call.Status, () => call.ResponseTrailers, call.Cancel);
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        var call = new InProcessCall(method.FullName, options);
        var stream = new Pipe<TResponse>(call);
        stream.CloseAfter(call.RunAsync(async () =>
        {
            await Task.Yield();
            await Find<ServerStreamingServerMethod<TRequest, TResponse>>(method)(request, stream, call);
            return true;
        }));
        return new(stream, Task.FromResult(Metadata.Empty), () => call.Status, () => call.ResponseTrailers, call.Cancel);
    }

    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request) =>
        AsyncUnaryCall(method, host, options, request).GetAwaiter().GetResult();

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        throw new NotSupportedException("No contract streams requests.");

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        throw new NotSupportedException("No contract streams requests.");

    private THandler Find<THandler>(IMethod method)
        where THandler : Delegate =>
        (THandler?)
            handlers.GetOrAdd(
                method.FullName,
                static (_, state) => state.Self.Bind<THandler>(state.method),
                (Self: this, method))
        ?? throw new RpcException(new Status(StatusCode.Unavailable, $"{method.ServiceName} is not running."));

    private THandler? Bind<THandler>(IMethod method)
        where THandler : Delegate
    {
        var service = provider.GetServices<RpcService>()
            .FirstOrDefault(candidate => method.ServiceName.EndsWith($".{candidate.Contract.Name}", StringComparison.Ordinal));
        return service is null
            ? null
            : (THandler)
                Delegate.CreateDelegate(typeof(THandler), provider.GetRequiredService(service.Implementation), method.Name);
    }

    /// <summary>Holds one message, so a slow reader slows the writer as flow control would.</summary>
    private sealed class Pipe<T>(InProcessCall call) : IServerStreamWriter<T>, IAsyncStreamReader<T>
    {
        private readonly Channel<T> messages = Channel.CreateBounded<T>(1);
        private Task ended = Task.CompletedTask;

        public WriteOptions? WriteOptions { get; set; }

        public T Current { get; private set; } = default!;

        public void CloseAfter(Task handler) => ended = CloseAsync(handler);

        public Task WriteAsync(T message) => messages.Writer.WriteAsync(message, call.CancellationToken).AsTask();

        public Task WriteAsync(T message, CancellationToken cancellationToken) =>
            WriteAsync(message).WaitAsync(cancellationToken);

        public async Task<bool> MoveNext(CancellationToken cancellationToken)
        {
            using var registration = cancellationToken.Register(call.Cancel);
            if (await messages.Reader.WaitToReadAsync(CancellationToken.None) && messages.Reader.TryRead(out var message))
            {
                Current = message;
                return true;
            }

            await ended;
            return false;
        }

        private async Task CloseAsync(Task handler)
        {
            try
            {
                await handler;
            }
            finally
            {
                messages.Writer.Complete();
            }
        }
    }
}
