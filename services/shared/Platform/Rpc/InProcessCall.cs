using System.Diagnostics.CodeAnalysis;
using Grpc.Core;

namespace Egret.Platform.Rpc;

/// <summary>The server's view of one in-process call, and its outcome as a gRPC status.</summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The source has no timer once the call ends, and a caller may still cancel it."
)]
internal sealed class InProcessCall(string method, CallOptions options) : ServerCallContext
{
    private readonly CancellationTokenSource cancellation = new();

    protected override string MethodCore => method;

    protected override string HostCore => "in-process";

    protected override string PeerCore => "in-process";

    protected override DateTime DeadlineCore => options.Deadline ?? DateTime.MaxValue;

    protected override Metadata RequestHeadersCore => options.Headers ?? Metadata.Empty;

    protected override CancellationToken CancellationTokenCore => cancellation.Token;

    protected override Metadata ResponseTrailersCore { get; } = [];

    protected override Status StatusCore { get; set; }

    protected override WriteOptions? WriteOptionsCore { get; set; }

    protected override AuthContext AuthContextCore => new(null, []);

    public void Cancel() => cancellation.Cancel();

    public async Task<T> RunAsync<T>(Func<Task<T>> handler)
    {
        using var registration = options.CancellationToken.Register(Cancel);
        using var deadline = new CancellationTokenSource();
        using var onDeadline = deadline.Token.Register(Cancel);
        if (options.Deadline is { } limit)
            deadline.CancelAfter(TimeSpan.FromTicks(Math.Max(0, (limit - DateTime.UtcNow).Ticks)));

        try
        {
            return await handler().WaitAsync(cancellation.Token);
        }
        catch (Exception error)
        {
            Status = error switch
            {
                _ when deadline.IsCancellationRequested => new(StatusCode.DeadlineExceeded, "The deadline passed."),
                _ when cancellation.IsCancellationRequested => new(StatusCode.Cancelled, "The caller cancelled."),
                RpcException refusal => refusal.Status,
                _ => new(StatusCode.Unknown, $"{method} failed.", error),
            };
            throw new RpcException(Status);
        }
    }

    protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) => Task.CompletedTask;

    protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? propagation) =>
        throw new NotSupportedException();
}
