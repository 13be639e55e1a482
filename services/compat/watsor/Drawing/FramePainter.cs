using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Egret.Config;
using Egret.Contracts;
using Egret.Imaging;
using Google.Protobuf;
using SkiaSharp;

namespace Egret.Watsor.Drawing;

/// <summary>
/// Draws on a clear sheet, and lays that over a frame's own planes, so that video is never turned to RGB and back.
/// </summary>
internal sealed class FramePainter : IDisposable
{
    private SKBitmap? sheet;

    public static RawFrame Black(int width, int height)
    {
        (width, height) = (Math.Max(2, width & ~1), Math.Max(2, height & ~1));
        var bytes = new byte[width * height * 3 / 2];
        Array.Fill<byte>(bytes, 128);
        Array.Fill<byte>(bytes, 16, 0, width * height);
        return new() { Width = width, Height = height, Data = UnsafeByteOperations.UnsafeWrap(bytes) };
    }

    /// <param name="frame">Is changed in place, so nobody else may have it yet.</param>
    public void Paint(RawFrame frame, CameraConfig camera, IReadOnlyList<DrawnObject> figures, string? stamp = null)
    {
        if (figures.Count == 0 && camera.Zones.Count == 0 && stamp is null)
            return;
        if (sheet?.Width != frame.Width || sheet.Height != frame.Height)
        {
            sheet?.Dispose();
            sheet = new(frame.Width, frame.Height, SKColorType.Rgba8888, SKAlphaType.Premul);
        }

        using (var canvas = new SKCanvas(sheet))
        {
            canvas.Clear();
            if (stamp is null)
                Painter.Draw(canvas, new(frame.Width, frame.Height), camera, figures, frame.DetectWidth);
            else
                new BoxPainter(canvas, new(frame.Width, frame.Height)).DrawStamp(stamp);
        }

        var pixels = MemoryMarshal.Cast<byte, uint>(sheet.GetPixelSpan());
        var planes = MemoryMarshal.AsMemory(frame.Data.Memory).Span;
        var (width, luma) = (frame.Width, frame.Width * frame.Height);
        for (var y = 0; y < frame.Height; y++)
        {
            var row = pixels.Slice(y * width, width);
            if (row.IndexOfAnyExcept(0u) is not (>= 0 and var first))
                continue;
            var end = row.LastIndexOfAnyExcept(0u) + 1;
            Blend(row[first..end], 1, planes[((y * width) + first)..], (66, 129, 25), 16);
            if (y % 2 == 1)
                continue;
            var chroma = luma + (y / 2 * (width / 2)) + (first / 2);
            Blend(row[(first & ~1)..end], 2, planes[chroma..], (-38, -74, 112), 128);
            Blend(row[(first & ~1)..end], 2, planes[(chroma + (luma / 4))..], (112, -94, -18), 128);
        }
    }

    public void Dispose() => sheet?.Dispose();

    /// <param name="weights">BT.601's, in 256ths.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Blend(
        ReadOnlySpan<uint> pixels, int step, Span<byte> plane, (int Red, int Green, int Blue) weights, int zero)
    {
        for (int from = 0, to = 0; from < pixels.Length; from += step, to++)
        {
            if (pixels[from] is not (> 0 and var pixel))
                continue;
            var (red, green, blue, alpha) = ((byte)pixel, (byte)(pixel >> 8), (byte)(pixel >> 16), (int)(pixel >> 24));
            var ink = (weights.Red * red) + (weights.Green * green) + (weights.Blue * blue);
            plane[to] = (byte)Math.Clamp(plane[to] + ((ink + ((zero - plane[to]) * alpha) + 128) >> 8), 0, 255);
        }
    }
}
