using System.Text.Json;
using System.Threading.RateLimiting;
using Egret.Config;
using Egret.Media.Transcoding;
using Egret.Platform;
using Egret.TranscodeProxy.Playlists;
using Egret.TranscodeProxy.Segments;
using Egret.TranscodeProxy.Upstream;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.TranscodeProxy;

internal sealed class ProxyEndpoints(
    ProxySettings settings, UpstreamClient upstream, Transcodes transcodes, ReadAhead readAhead, LiveConfig config) : IDisposable
{
    private const string Tag = "Transcode proxy";

    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    // A request holds its source in memory while it waits for ffmpeg, so few are let that far.
    private readonly ConcurrencyLimiter segmentRequests = new(
        new() { PermitLimit = 8 * settings.MaxTranscodes, QueueLimit = 64 });

    public void Map(IEndpointRouteBuilder routes, string prefix)
    {
        // The upstream is asked as the viewer for every segment, and so decides which cameras they see.
        routes.MapGet($"{prefix}/vod/{{**path}}", GetVodAsync).ForViewers()
            .WithTags(Tag).WithSummary("What is under /vod, as H.264.");
        routes.MapGet($"{prefix}/cache", () => TypedResults.Json(transcodes.Stats, Json))
            .WithTags(Tag).WithSummary("What the cache holds.");
        routes.MapGet($"{prefix}/health", () => TypedResults.Json(new { Status = "ok" }, Json)).ForViewers()
            .WithTags(Tag).WithSummary("Answers while the proxy runs.");
        routes.MapGet($"{prefix}/vod/clip/{{pass}}/{{file}}", GetClipAsync).AllowAnonymous().ExcludeFromDescription();
    }

    public void Dispose() => segmentRequests.Dispose();

    private Viewer ViewerOf(HttpContext context) => upstream.ViewerOf(context, config.Current.Proxy);

    // The pass is the credential, which the upstream checks. It opens its own folder, so no link may lead out of that.
    private Task<IResult> GetClipAsync(string pass, string file, HttpContext context)
    {
        var query = new ProxyQuery(context.Request.QueryString.Value);
        var link = file.EndsWith(SegmentLink.Suffix, StringComparison.Ordinal)
            ? SegmentLink.Read($"clip/{pass}/{file}", query)
            : null;
        VodPath?[] others = [link?.Segment.Init, link?.Next?.Media, link?.Next?.Init];
        return others.All(other => other?.Path.StartsWith($"clip/{pass}/", StringComparison.Ordinal) != false)
            ? GetVodAsync($"clip/{pass}/{file}", context)
            : throw HttpError.BadRequest("A link leads out of the clip.");
    }

    private async Task<IResult> GetVodAsync(string? path, HttpContext context)
    {
        if (!config.Current.TranscodeProxy.Enabled)
            return HttpError.Result(StatusCodes.Status404NotFound, "The proxy is off. Set transcode_proxy.enabled to true.");
        context.Response.Headers.CacheControl = "private, no-cache";
        var query = new ProxyQuery(context.Request.QueryString.Value);
        try
        {
            if (path?.EndsWith(".m3u8", StringComparison.Ordinal) is true)
                return await GetPlaylistAsync(VodPath.Of(path, query.ForUpstream), query.MaxHeight, context);
            if (path?.EndsWith(SegmentLink.Suffix, StringComparison.Ordinal) is true)
                return await GetSegmentAsync(SegmentLink.Read(path, query), context);
            return HttpError.Result(
                StatusCodes.Status404NotFound, "The proxy serves playlists and their segments. Ask for master.m3u8.");
        }
        catch (SignInNeededException refusal)
        {
            context.Response.Headers.WWWAuthenticate = refusal.Challenge;
            return HttpError.Result(StatusCodes.Status401Unauthorized, refusal.Message);
        }
        catch (TranscodeException error)
        {
            return HttpError.Result(StatusCodes.Status502BadGateway, error.Message);
        }
    }

    private async Task<IResult> GetPlaylistAsync(VodPath playlist, int? maxHeight, HttpContext context)
    {
        var text = await upstream.GetPlaylistAsync(playlist, ViewerOf(context), context.RequestAborted);
        return TypedResults.Text(
            new PlaylistRewriter(playlist, settings.Rendition, maxHeight).Rewrite(text), "application/vnd.apple.mpegurl");
    }

    private async Task<IResult> GetSegmentAsync(SegmentLink link, HttpContext context)
    {
        using var lease = await segmentRequests.AcquireAsync(1, context.RequestAborted);
        if (!lease.IsAcquired)
        {
            return HttpError.Result(
                StatusCodes.Status429TooManyRequests, "Too many segments are waiting to be converted. Try again.");
        }

        var (viewer, rendition) = (ViewerOf(context), settings.Rendition.UpTo(link.MaxHeight));
        var source = await SegmentSource.FetchAsync(upstream, viewer, link.Segment, rendition, context.RequestAborted);
        var bytes = await transcodes.GetAsync(source, context.RequestAborted);
        if (link.Next is { } next && settings.CacheBytes > 0)
            readAhead.Request(next, viewer, rendition);
        return TypedResults.Bytes(bytes, "video/mp2t", enableRangeProcessing: true);
    }
}
