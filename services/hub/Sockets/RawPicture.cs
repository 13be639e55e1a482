using Egret.ImageZmq;
using Egret.Imaging;

namespace Egret.Hub.Sockets;

internal static class RawPicture
{
    // imagenode's, when it sends JPEG itself.
    private const int Quality = 95;

    /// <summary>From OpenCV's grey, BGR or BGRA.</summary>
    public static byte[] ToJpeg(Shape shape, ReadOnlySpan<byte> pixels)
    {
        var (green, red) = shape.Channels == 1 ? (0, 0) : (1, 2);
        var rgbx = GC.AllocateUninitializedArray<byte>(4 * shape.Width * shape.Height);
        for (int from = 0, to = 0; to < rgbx.Length; from += shape.Channels, to += 4)
            (rgbx[to], rgbx[to + 1], rgbx[to + 2], rgbx[to + 3]) = (pixels[from + red], pixels[from + green], pixels[from], 255);
        return Jpeg.FromRgbx(rgbx, shape.Width, shape.Height, new() { Quality = Quality });
    }
}
