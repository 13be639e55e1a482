using System.Runtime.InteropServices;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Imaging;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Decoder.Pictures;

internal static class PictureRenderer
{
    /// <param name="whole">The size of the whole picture when the request names no height.</param>
    public static unsafe Picture Render(Frame frame, (int Width, int Height) whole, PictureRequest request)
    {
        var crop = request.SquareAround is { } box ? Jpeg.SquareAround(box, whole.Width, whole.Height) : request.Crop;
        var part = crop is not null && Rect.From(crop).Intersect(Rect.Whole) is { Area: > 0 } asked ? asked : Rect.Whole;
        var aspect = part.Width * whole.Width / (part.Height * whole.Height);
        var tallest =
            request.Height > 0
                ? Math.Min(request.Height, part.Height * Math.Max(frame.Height, whole.Height))
                : part.Height * whole.Height;
        var (width, height) = (Math.Max(1, (int)MathF.Round(tallest * aspect)), Math.Max(1, (int)MathF.Round(tallest)));

        // Not pooled: a pool would keep 8 MB for each thread that ever made a picture.
        var memory = NativeMemory.Alloc((nuint)(4L * width * height));
        try
        {
            var pixels = new Span<byte>(memory, checked(4 * width * height));
            using var rows = new RgbRows(frame, part, width, height);
            for (var y = 0; y < height; y++)
                rows.WriteRgbx(y, pixels[(4 * width * y)..]);
            var overlays = request.Overlays.Where(overlay => overlay.Box is not null).Select(overlay => new Overlay
            {
                Caption = overlay.Caption,
                Box = Rect.From(overlay.Box).Move(new(-part.Left, -part.Top)).Scale(1 / part.Width, 1 / part.Height).ToBox(),
            });
            var jpeg = Jpeg.FromRgbx(
                pixels,
                width,
                height,
                new() { Overlays = [.. overlays], Quality = request.Quality > 0 ? request.Quality : 70 });
            return new() { Jpeg = UnsafeByteOperations.UnsafeWrap(jpeg), TimeUs = frame.TimeUs, Width = width, Height = height };
        }
        finally
        {
            NativeMemory.Free(memory);
        }
    }
}
