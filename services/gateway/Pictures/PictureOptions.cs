using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Imaging;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;

namespace Egret.Gateway.Pictures;

/// <summary>The query parameters that every picture takes.</summary>
internal sealed record PictureOptions(int? Height, int Quality, bool Boxes, bool Timestamp)
{
    private const int MaxHeight = 8640;

    public static Query[] Parameters { get; } =
    [
        Query.Whole("h", "The height in pixels. A picture is never enlarged."),
        Query.Whole("quality", "From 1 to 100."),
        Query.Flag("bbox", "Whether boxes are drawn."),
        Query.Flag("timestamp", "Whether the time is drawn."),
    ];

    /// <param name="usual">What applies where the query is silent.</param>
    public static PictureOptions Read(QueryReader query, SnapshotsConfig usual) => new(
        query.Whole("h", 1, MaxHeight) ?? query.Whole("height", 1, MaxHeight) ?? usual.Height,
        query.Whole("quality", 1, 100) ?? usual.Quality,
        query.Flag("bbox") ?? usual.BoundingBox,
        query.Flag("timestamp") ?? usual.Timestamp);

    public static Overlay OverlayOf(Box box, string label, float score) =>
        new() { Box = box, Caption = Captions.Of(label, score) };

    public string? StampOf(long timeUs) =>
        Timestamp ? Microseconds.ToUtc(timeUs).ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) : null;
}
