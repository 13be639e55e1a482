using Egret.Contracts;
using Egret.Vision;

namespace Egret.Doods.Pictures;

/// <summary>DOODS's rule for what is reported: the thresholds for the whole picture, and then each region's in turn.</summary>
internal static class Thresholds
{
    private const string AnyLabel = "*";

    /// <summary>The lowest score that could pass.</summary>
    public static float Lowest(DoodsRequest request) =>
        (Of(request).Select(threshold => threshold.Value).DefaultIfEmpty(100).Min() / 100) - 1e-4f;

    /// <summary>The labels that could pass; empty if any could.</summary>
    public static HashSet<string> Labels(DoodsRequest request) =>
        Of(request).Any(threshold => threshold.Key == AnyLabel) ? [] : [.. Of(request).Select(threshold => threshold.Key)];

    /// <returns>Null if it does not pass.</returns>
    public static DoodsDetection? Pass(Found found, DoodsRequest request)
    {
        var (box, confidence) = (found.Box, found.Score * 100);
        bool Passes(IDictionary<string, float> detect) =>
            (detect.TryGetValue(found.Label, out var least) || detect.TryGetValue(AnyLabel, out least)) && confidence >= least;

        var detection = new DoodsDetection
        {
            Top = box.Top,
            Left = box.Left,
            Bottom = box.Bottom,
            Right = box.Right,
            Label = found.Label,
            Confidence = confidence,
        };
        if (Passes(request.Detect))
            return detection;
        var first = request.Regions.FirstOrDefault(region => Holds(region, box) && Passes(region.Detect));
        if (first is { HasId: true })
            detection.RegionId = first.Id;
        return first is null ? null : detection;
    }

    private static bool Holds(DoodsRegion region, Rect box) => region.Covers
        ? region.Top <= box.Top && region.Left <= box.Left && region.Bottom >= box.Bottom && region.Right >= box.Right
        : box.Top <= region.Bottom && box.Left <= region.Right && box.Bottom >= region.Top && box.Right >= region.Left;

    private static IEnumerable<KeyValuePair<string, float>> Of(DoodsRequest request) =>
        request.Detect.Concat(request.Regions.SelectMany(region => region.Detect));
}
