using Egret.Contracts;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Caching.Memory;

namespace Egret.Gateway.Playback;

/// <summary>
/// A clip that is still being recorded has other bytes at each request, yet a player fetches it in ranges. This remembers
/// where each client's copy ended, so that its later ranges are of the same file. Asking from byte 0 starts afresh.
/// </summary>
internal sealed class GrowingClips : IDisposable
{
    private static readonly MemoryCacheEntryOptions Entry = new() { Size = 1, SlidingExpiration = TimeSpan.FromMinutes(30) };

    private readonly MemoryCache ends = new(new MemoryCacheOptions { SizeLimit = 10_000 });

    public long? EndFor(HttpContext context) =>
        Mp4Response.RangeOf(context.Request) is { Offset: not 0 }
        && ends.TryGetValue(
            context.Request.Headers.IfRange is [{ } etag] ? VersionKey(context, etag) : ClientKey(context), out long endUs)
            ? endUs
            : null;

    public void Remember(HttpContext context, ClipHeader header)
    {
        ends.Set(ClientKey(context), header.EndUs, Entry);
        ends.Set(VersionKey(context, $"\"{header.Etag}\""), header.EndUs, Entry);
    }

    public void Dispose() => ends.Dispose();

    private static object VersionKey(HttpContext context, string etag) => (context.Request.Path.Value, etag);

    private static object ClientKey(HttpContext context) => (
        context.Request.Path.Value,
        context.Connection.RemoteIpAddress,
        HashCode.Combine(context.Request.QueryString.Value, context.Request.Headers.UserAgent.ToString()));
}
