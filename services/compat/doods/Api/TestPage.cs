using Microsoft.AspNetCore.Http;

namespace Egret.Doods.Api;

/// <summary>The page at the root. It is open, since it holds nothing: what it shows, it asks the API for.</summary>
internal static class TestPage
{
    private static readonly Dictionary<string, (string Name, string Type)> Files = new()
    {
        ["/"] = ("index.html", "text/html"),
        ["/page.js"] = ("page.js", "text/javascript"),
        ["/page.css"] = ("page.css", "text/css"),
    };

    public static bool Has(string path) => Files.ContainsKey(path);

    public static async Task WriteAsync(HttpContext context, string path)
    {
        await using var file = typeof(TestPage).Assembly.GetManifestResourceStream(Files[path].Name)!;
        var response = context.Response;
        (response.ContentType, response.ContentLength) = ($"{Files[path].Type}; charset=utf-8", file.Length);
        response.Headers.CacheControl = "no-cache";
        response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src data: blob:; frame-ancestors 'self'";
        await file.CopyToAsync(response.Body, context.RequestAborted);
    }
}
