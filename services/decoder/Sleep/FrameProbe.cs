using System.Numerics;

namespace Egret.Decoder.Sleep;

/// <summary>What one frame, decoded alone, says of each cell of the picture.</summary>
internal sealed class FrameProbe(int cells)
{
    /// <summary>The mean of the vectors around the cell. Those of noise are long too, but they cancel out.</summary>
    public Vector2[] Movement { get; } = new Vector2[cells];

    /// <summary>How much was drawn anew, in levels of brightness.</summary>
    public float[] Redrawn { get; } = new float[cells];
}
