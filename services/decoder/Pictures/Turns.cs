using System.Threading.RateLimiting;
using Grpc.Core;

namespace Egret.Decoder.Pictures;

/// <summary>Lets so many calls work at once, keeps a few more waiting, and refuses the rest.</summary>
internal sealed class Turns(int count) : IDisposable
{
    private readonly ConcurrencyLimiter limiter = new(new() { PermitLimit = count, QueueLimit = 64 });

    public async Task<RateLimitLease> WaitAsync(CancellationToken ct) =>
        await limiter.AcquireAsync(1, ct) is { IsAcquired: true } turn
            ? turn
            : throw new RpcException(new(StatusCode.ResourceExhausted, "Too many pictures are being made. Ask again soon."));

    public void Dispose() => limiter.Dispose();
}
