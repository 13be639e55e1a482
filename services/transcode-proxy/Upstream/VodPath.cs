using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.TranscodeProxy.Upstream;

/// <summary>Something under the upstream's <c>/vod/</c>. No other address can be expressed, so no other can be fetched.</summary>
/// <param name="Path">What follows <c>/vod/</c>, escaped.</param>
/// <param name="Query">Escaped, without the question mark.</param>
internal sealed record VodPath(string Path, string Query)
{
    private static readonly Uri Root = new("http://upstream/vod/");

    public static VodPath Of(string unescapedPath, string query) => Checked(Escape(unescapedPath), query)
        ?? throw HttpError.BadRequest("The path must stay under /vod/: it may not hold '..'.");

    /// <summary>Follows a link in this playlist. Of an absolute one, only the path from <c>/vod/</c> on is used.</summary>
    public VodPath? Resolve(string link)
    {
        if (!Uri.TryCreate(ToUri(Root), link, out var target) || target.Scheme is not ("http" or "https"))
            return null;
        var start = target.AbsolutePath.IndexOf("/vod/", StringComparison.Ordinal);
        return start < 0 ? null : Checked(target.AbsolutePath[(start + "/vod/".Length)..], target.Query.TrimStart('?'));
    }

    /// <summary>A relative link from here, which holds under any prefix and behind any reverse proxy. Without a query.</summary>
    public string LinkTo(VodPath other)
    {
        var folder = Path[..(Path.LastIndexOf('/') + 1)];
        var link = other.Path.StartsWith(folder, StringComparison.Ordinal)
            ? other.Path[folder.Length..]
            : string.Concat(Enumerable.Repeat("../", folder.Count(letter => letter == '/'))) + other.Path;
        return link.Contains(':', StringComparison.Ordinal) ? $"./{link}" : link;
    }

    public Uri ToUri(Uri vodRoot) => new($"{vodRoot.AbsoluteUri}{Path}{(Query.Length > 0 ? "?" : "")}{Query}");

    private static string Escape(string path) => new PathString($"/{path}").ToUriComponent()[1..];

    // The upstream unescapes the path once more, so that is the form to judge.
    private static VodPath? Checked(string path, string query) =>
        Uri.UnescapeDataString(path).Split('/', '\\').Contains("..") ? null : new(path, query);
}
