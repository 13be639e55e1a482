using System.Runtime.InteropServices;
using Egret.Vision;

namespace Egret.Decoder.Video;

/// <summary>How a frame's numbers become colours.</summary>
internal readonly record struct Colours(bool FullRange, bool Bt709)
{
    /// <summary>What players assume of a stream that does not say.</summary>
    public static Colours Usual(int height) => new(FullRange: false, Bt709: height >= 720);
}

/// <summary>A decoded picture: three planes in native memory, freed when the last holder disposes it.</summary>
internal sealed unsafe class Frame(
    long timeUs, Colours colours, Frame.Layout luma, Frame.Layout blue, Frame.Layout red, Action free) : IDisposable
{
    private int holders = 1;

    public long TimeUs { get; set; } = timeUs;

    public Colours Colours => colours;

    public int Width => luma.Width;

    public int Height => luma.Height;

    public BytePlane Y => luma.Plane;

    public BytePlane U => blue.Plane;

    public BytePlane V => red.Plane;

    /// <summary>Empty unless the decoder was asked for them, which only H.264's can be.</summary>
    public ReadOnlySpan<MotionVector> Vectors => new((void*)VectorData.Start, VectorData.Bytes / sizeof(MotionVector));

    public (nint Start, int Bytes) VectorData { private get; init; }

    public static int Yuv420Bytes(int width, int height) => (width * height) + (2 * ((width + 1) / 2) * ((height + 1) / 2));

    /// <param name="fill">Writes the three planes, one after another.</param>
    public static Frame Yuv420(long timeUs, int width, int height, Action<Span<byte>> fill)
    {
        var bytes = Yuv420Bytes(width, height);
        var start = (nint)NativeMemory.Alloc((nuint)bytes);
        var blue = new Layout(start + (width * height), (width + 1) / 2, (height + 1) / 2, (width + 1) / 2);
        var red = blue with { Start = blue.Start + (blue.Width * blue.Height) };
        var frame = new Frame(timeUs, Colours.Usual(height), new(start, width, height, width), blue, red, () =>
            NativeMemory.Free((void*)start));
        try
        {
            fill(new((void*)start, bytes));
            return frame;
        }
        catch
        {
            frame.Dispose();
            throw;
        }
    }

    /// <summary>Adds a holder, who must dispose it too.</summary>
    public Frame Hold()
    {
        Interlocked.Increment(ref holders);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref holders) == 0)
            free();
    }

    internal readonly record struct Layout(nint Start, int Width, int Height, int Stride)
    {
        public BytePlane Plane => new(new((void*)Start, ((Height - 1) * Stride) + Width), Width, Height, Stride);
    }
}
