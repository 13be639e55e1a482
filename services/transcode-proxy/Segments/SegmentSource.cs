using System.Security.Cryptography;
using Egret.TranscodeProxy.Playlists;
using Egret.TranscodeProxy.Upstream;

namespace Egret.TranscodeProxy.Segments;

/// <summary>
/// Names a transcoded segment by the bytes it was made from. To name it, a viewer must have been given those bytes by the
/// upstream just now: that is why the cache can neither leak nor go stale.
/// </summary>
internal sealed record SegmentKey(string SourceHash, long StartUs, Rendition Rendition);

/// <summary>All that one transcode needs.</summary>
/// <param name="Init">Empty for an MPEG-TS segment.</param>
internal sealed record SegmentSource(byte[] Init, byte[] Media, SegmentKey Key)
{
    public static async Task<SegmentSource> FetchAsync(
        UpstreamClient upstream, Viewer viewer, SourceSegment segment, Rendition rendition, CancellationToken ct)
    {
        var media = await upstream.GetSegmentAsync(segment.Media, viewer, ct);
        var init = segment.Init is null ? [] : await upstream.GetSegmentAsync(segment.Init, viewer, ct);
        var hash = Convert.ToBase64String([.. SHA256.HashData(init), .. SHA256.HashData(media)]);
        return new(init, media, new(hash, segment.StartUs, rendition));
    }
}
