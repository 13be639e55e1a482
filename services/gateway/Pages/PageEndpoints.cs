using System.Collections.Frozen;
using System.IO.Compression;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;

namespace Egret.Gateway.Pages;

/// <summary>The built web pages, which are embedded in the program. They hold no data, and are needed to sign in.</summary>
internal static class PageEndpoints
{
    private static readonly FileExtensionContentTypeProvider Types = new();

    private static readonly FrozenDictionary<string, Lazy<byte[]>> Compressed = typeof(PageEndpoints).Assembly
        .GetManifestResourceNames()
        .ToFrozenDictionary(name => name, name => new Lazy<byte[]>(() => Compress(name)));

    public static void MapPages(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", GetIndex).AllowAnonymous().ExcludeFromDescription();
        // These must be beside the page, since their folder is their scope.
        foreach (var name in (string[])["manifest.webmanifest", "sw.js"])
        {
            routes.MapGet($"/{name}", (HttpContext context) => Find(name, context) ?? Missing())
                .AllowAnonymous().ExcludeFromDescription();
        }

        routes.MapGet("/assets/{name}", GetAsset).AllowAnonymous().ExcludeFromDescription();
    }

    private static IResult GetIndex(HttpContext context) => Find("index.html", context)
        ?? HttpError.Result(
            StatusCodes.Status503ServiceUnavailable, "Egret was built without its pages. Build it with tools/egret.");

    private static IResult GetAsset(string name, HttpContext context)
    {
        if (Find($"assets/{name}", context) is not { } asset)
            return Missing();
        // An asset's name holds a hash of its content.
        context.Response.Headers.CacheControl = "public, max-age=31536000, immutable";
        return asset;
    }

    private static IResult Missing() =>
        HttpError.Result(StatusCodes.Status404NotFound, "There is no such file. Reload the page.");

    private static IResult? Find(string name, HttpContext context)
    {
        if (!Compressed.TryGetValue(name, out var gzip) || !Types.TryGetContentType(name, out var type))
            return null;
        context.Response.Headers.Vary = "Accept-Encoding";
        if (!context.Request.GetTypedHeaders().AcceptEncoding.Any(coding => coding.Value == "gzip" && coding.Quality != 0))
            return TypedResults.Stream(Open(name), type);
        context.Response.Headers.ContentEncoding = "gzip";
        return TypedResults.Bytes(gzip.Value, type);
    }

    private static Stream Open(string name) => typeof(PageEndpoints).Assembly.GetManifestResourceStream(name)!;

    private static byte[] Compress(string name)
    {
        using var packed = new MemoryStream();
        using (var file = Open(name))
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            file.CopyTo(gzip);
        return packed.ToArray();
    }
}
