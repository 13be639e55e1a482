using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Rpc;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Egret.Gateway.Playback;

/// <summary>Relays an MP4 file from the recorder, whole or in the range that was asked for (RFC 9110, section 14).</summary>
internal static class Mp4Response
{
    /// <summary>A negative offset counts from the end; no length means all the rest.</summary>
    public delegate AsyncServerStreamingCall<ClipPart> Read(long offset, long? length);

    public static async Task SendWholeAsync(HttpContext context, AsyncServerStreamingCall<ClipPart> call)
    {
        var (header, body) = await call.OpenAsync();
        await SendBodyAsync(context, body, header.SizeBytes);
    }

    /// <summary>Null for the whole file, which is also the answer to several ranges, or to a malformed one.</summary>
    public static (long Offset, long? Length)? RangeOf(HttpRequest request) =>
        request.GetTypedHeaders().Range is { Unit.Value: "bytes", Ranges.Count: 1 } header && header.Ranges.Single() is var range
            ? range.From is { } from
                ? (from, range.To < long.MaxValue ? range.To - from + 1 : null)
                : (range.To > 0 ? -range.To.Value : long.MaxValue, null)
            : null;

    /// <param name="found">Is shown the header before anything is sent.</param>
    public static async Task SendAsync(HttpContext context, string fileName, Read read, Action<ClipHeader>? found = null)
    {
        var (request, response, range) = (context.Request, context.Response, RangeOf(context.Request));
        using var call = read(range?.Offset ?? 0, HttpMethods.IsHead(request.Method) ? 0 : range?.Length);
        var (header, body) = await call.OpenAsync();
        var (size, etag) = (header.SizeBytes, $"\"{header.Etag}\"");
        if (range is not null && request.Headers.IfRange is [var held] && held != etag)
        {
            request.Headers.Remove(HeaderNames.Range);
            await SendAsync(context, fileName, read, found);
            return;
        }

        found?.Invoke(header);
        response.Headers.ETag = etag;
        response.Headers.AcceptRanges = "bytes";
        response.Headers.ContentDisposition = new ContentDispositionHeaderValue("inline") { FileNameStar = fileName }.ToString();
        if (request.Headers.IfNoneMatch == etag)
        {
            response.StatusCode = StatusCodes.Status304NotModified;
        }
        else if (range is not var (offset, length))
        {
            await SendBodyAsync(context, body, size);
        }
        else if (offset >= size)
        {
            response.Headers.ContentRange = $"bytes */{size}";
            await HttpError.Result(StatusCodes.Status416RangeNotSatisfiable, $"The file has {size} bytes.").ExecuteAsync(context);
        }
        else
        {
            var first = offset < 0 ? Math.Max(0, size + offset) : offset;
            var count = Math.Min(length ?? size, size - first);
            response.StatusCode = StatusCodes.Status206PartialContent;
            response.Headers.ContentRange = $"bytes {first}-{first + count - 1}/{size}";
            await SendBodyAsync(context, body, count);
        }
    }

    private static async Task SendBodyAsync(HttpContext context, IAsyncEnumerable<ReadOnlyMemory<byte>> body, long length)
    {
        context.Response.ContentType = "video/mp4";
        context.Response.ContentLength = length;
        await foreach (var part in body.WithCancellation(context.RequestAborted))
            await context.Response.Body.WriteAsync(part, context.RequestAborted);
    }
}
