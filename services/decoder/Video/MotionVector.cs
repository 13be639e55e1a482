using System.Numerics;
using System.Runtime.InteropServices;

namespace Egret.Decoder.Video;

/// <summary>libavutil's AVMotionVector: where the encoder copied one block of the picture from.</summary>
[StructLayout(LayoutKind.Explicit, Size = 40)]
internal readonly struct MotionVector
{
    /// <summary>Negative if the block came from an earlier frame.</summary>
    [FieldOffset(0)] public readonly int Source;
    [FieldOffset(4)] public readonly byte Width;
    [FieldOffset(5)] public readonly byte Height;
    [FieldOffset(10)] public readonly short CentreX;
    [FieldOffset(12)] public readonly short CentreY;
    [FieldOffset(24)] private readonly int stepsX;
    [FieldOffset(28)] private readonly int stepsY;
    [FieldOffset(32)] private readonly ushort stepsInAPixel;

    public bool IsZero => (stepsX | stepsY) == 0;

    public Vector2 Pixels => new Vector2(stepsX, stepsY) / Math.Max(1, (int)stepsInAPixel);
}
