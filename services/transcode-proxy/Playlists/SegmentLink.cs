using Egret.Platform;
using Egret.TranscodeProxy.Upstream;

namespace Egret.TranscodeProxy.Playlists;

/// <summary>An upstream segment, the init segment that it needs, and where it starts in its playlist.</summary>
internal sealed record SourceSegment(VodPath Media, VodPath? Init, long StartUs);

/// <summary>
/// The URL of a transcoded segment. It holds all that is needed to make that segment and the next, so the proxy keeps no
/// playlists, and a link stays good through a restart or on another replica.
/// </summary>
internal sealed record SegmentLink(SourceSegment Segment, SourceSegment? Next, int? MaxHeight)
{
    public const string Suffix = ".transcoded.ts";
    public const long LatestStartUs = 366L * 24 * 3600 * 1_000_000;

    private const string StartName = ProxyQuery.PlanPrefix + "start_us";
    private const string InitName = ProxyQuery.PlanPrefix + "init";
    private const string NextName = ProxyQuery.PlanPrefix + "next";
    private const string NextStartName = ProxyQuery.PlanPrefix + "next_start_us";
    private const string NextInitName = ProxyQuery.PlanPrefix + "next_init";

    /// <param name="path">What follows <c>/vod/</c> in the request.</param>
    public static SegmentLink Read(string path, ProxyQuery query)
    {
        var media = VodPath.Of(path[..^Suffix.Length], query.ForUpstream);
        var init = Follow(InitName);
        var next = Follow(NextName) is { } nextMedia
            ? new SourceSegment(nextMedia, Follow(NextInitName) ?? init, Start(NextStartName))
            : null;
        return new(new(media, init, Start(StartName)), next, query.MaxHeight);

        long Start(string name) => query.Number(name, 0, LatestStartUs) ?? 0;

        VodPath? Follow(string name) => query.Text(name) is not { } link
            ? null
            : media.Resolve(link.Contains('?', StringComparison.Ordinal) ? link : $"{link}?{media.Query}")
                ?? throw HttpError.BadRequest($"{name} must stay under /vod/.");
    }

    public string WriteFor(VodPath playlist) => ProxyQuery.Append(
        playlist.LinkTo(Segment.Media) + Suffix,
        Segment.Media.Query,
        (ProxyQuery.MaxHeightName, MaxHeight),
        (StartName, Segment.StartUs),
        (InitName, LinkTo(Segment.Init)),
        (NextName, LinkTo(Next?.Media)),
        (NextStartName, Next?.StartUs),
        (NextInitName, Next?.Init == Segment.Init ? null : LinkTo(Next?.Init)));

    // A signed query is long, and nearly always the same on every link.
    private string? LinkTo(VodPath? other) =>
        other is null ? null : Segment.Media.LinkTo(other) + (other.Query == Segment.Media.Query ? "" : $"?{other.Query}");
}
