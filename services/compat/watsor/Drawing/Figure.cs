using Egret.Vision;

namespace Egret.Watsor.Drawing;

/// <summary>An object to draw a box around.</summary>
internal sealed record Figure(string Label, float Score, Rect Box);
