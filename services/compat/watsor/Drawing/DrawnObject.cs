using Egret.Vision;

namespace Egret.Watsor.Drawing;

/// <summary>An object to draw a box around.</summary>
internal sealed record DrawnObject(string Label, float Score, Rect Box);
