using Egret.Contracts;
using Egret.Decoder.Video;

namespace Egret.Decoder.Pictures;

/// <summary>A frame that knows the true shape of its view. Disposing it disposes the frame.</summary>
/// <param name="format">Null for a frame that came uncompressed.</param>
internal sealed class ShapedFrame(Frame frame, StreamFormat? format) : IDisposable
{
    public Frame Frame => frame;

    /// <summary>The true width over the height.</summary>
    public float Aspect { get; } = format is { Aspect: > 0 } ? format.Aspect : (float)frame.Width / frame.Height;

    /// <summary>For a frame that the camera's analysis has decoded.</summary>
    public static ShapedFrame Live(Frame frame, WatchedCamera watched) =>
        new(frame, watched.Pipeline.Recent.MediaFor(null).FirstOrDefault()?.Format);

    public (int Width, int Height) InTrueShape((int Width, int Height) size) =>
        (Shapes.WidthFor(size.Width, size.Height, Aspect), size.Height);

    public void Dispose() => frame.Dispose();
}
