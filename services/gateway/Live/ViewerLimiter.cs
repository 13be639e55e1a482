using Egret.Platform;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace Egret.Gateway.Live;

/// <summary>Counts the responses that never end by themselves, limits them, and ends them when Egret stops.</summary>
internal sealed class ViewerLimiter(IHostApplicationLifetime lifetime)
{
    public const int MaxViewers = 512;

    private int viewers;

    public IDisposable Admit(HttpContext context)
    {
        if (Interlocked.Increment(ref viewers) <= MaxViewers)
            return new Permit(this, lifetime.ApplicationStopping.Register(context.Abort));
        Interlocked.Decrement(ref viewers);
        throw new HttpErrorException(
            StatusCodes.Status429TooManyRequests, $"{MaxViewers} live streams are open already. Close some.");
    }

    private sealed class Permit(ViewerLimiter viewerLimiter, CancellationTokenRegistration onStop) : IDisposable
    {
        public void Dispose()
        {
            onStop.Dispose();
            Interlocked.Decrement(ref viewerLimiter.viewers);
        }
    }
}
