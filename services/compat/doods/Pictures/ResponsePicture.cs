using Egret.Config;
using Egret.Contracts;
using Egret.Imaging;
using Google.Protobuf;
using SkiaSharp;

namespace Egret.Doods.Pictures;

/// <summary>The picture that a DOODS request asks back, marked as the config says.</summary>
internal static class ResponsePicture
{
    // About the height of OpenCV's plain font, which fontScale multiplies.
    private const float FontPixels = 13;
    private const int LongestCaption = 200;

    public static void Mark(SKBitmap picture, DoodsRequest request, IEnumerable<DoodsDetection> detections, DoodsConfig styles)
    {
        using var canvas = new SKCanvas(picture);
        var painter = new BoxPainter(canvas, picture.Info.Size);
        if (styles.Globals.Enabled)
            Write(new(5, 0), Caption(request.Detect), styles.Globals);
        foreach (var region in request.Regions.Where(_ => styles.Regions.Enabled))
        {
            var box = InPixels(picture, region.Left, region.Top, region.Right, region.Bottom);
            Outline(box, styles.Regions);
            Write(new(box.Left, box.Top - 3), Caption(region.Detect), styles.Regions);
        }

        foreach (var each in detections.Where(_ => styles.Boxes.Enabled))
        {
            var box = InPixels(picture, each.Left, each.Top, each.Right, each.Bottom);
            Outline(box, styles.Boxes);
            Write(new(box.Left + 2, box.Bottom - 3), $"{each.Label}:{(int)each.Confidence}", styles.Boxes);
        }

        void Outline(SKRect box, DoodsDrawing style)
        {
            if (style.BoxThickness != 0)
                painter.DrawOutline(box, Colour(style.BoxColor), style.BoxThickness);
        }

        void Write(SKPoint start, string text, DoodsDrawing style)
        {
            if (style.FontThickness == 0)
                return;
            var size = (float)Math.Min(FontPixels * style.FontScale, picture.Height);
            var look = new TextStyle(size, Colour(style.FontColor), Boldness: Math.Min(style.FontThickness - 1, size) * 0.6f);
            painter.DrawText(text[..Math.Min(text.Length, LongestCaption)], start, look);
        }
    }

    /// <param name="part">Null for all of it.</param>
    public static ByteString Encode(SKBitmap picture, string type, DoodsDetection? part = null)
    {
        using var whole = picture.PeekPixels();
        using var cut = part is null
            ? null
            : whole.ExtractSubset(
                SKRectI.Ceiling(InPixels(picture, part.Left, part.Top, part.Right, part.Bottom), outwards: true));
        // Zlib's usual level would take ten times as long as the inference.
        using var file = type == "image/png"
            ? (cut ?? whole).Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Sub, zLibLevel: 1))
            : (cut ?? whole).Encode(new SKJpegEncoderOptions(90));
        return ByteString.CopyFrom(file!.AsSpan());
    }

    private static SKRect InPixels(SKBitmap picture, float left, float top, float right, float bottom)
    {
        static float At(float fraction, int size) => MathF.Min(MathF.Floor(Math.Clamp(fraction, 0, 1) * size), size - 1) + 0.5f;
        return new(At(left, picture.Width), At(top, picture.Height), At(right, picture.Width), At(bottom, picture.Height));
    }

    private static string Caption(IEnumerable<KeyValuePair<string, float>> thresholds) =>
        string.Join(',', thresholds.Take(LongestCaption).Select(threshold => $"{threshold.Key}:{(int)threshold.Value}"));

    private static SKColor Colour(string text) => SKColor.TryParse(text, out var colour) ? colour : SKColors.Lime;
}
