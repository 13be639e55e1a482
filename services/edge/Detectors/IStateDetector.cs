using Egret.Edge.Pictures;
using Egret.Vision;

namespace Egret.Edge.Detectors;

/// <summary>A grey picture with no padding, and the name under which it is sent.</summary>
internal sealed record TestImage(string Name, byte[] Pixels, int Width)
{
    public static TestImage Of(string name, BytePlane plane)
    {
        var pixels = new byte[plane.Width * plane.Height];
        for (var y = 0; y < plane.Height; y++)
            plane.Row(y).CopyTo(pixels.AsSpan(y * plane.Width));
        return new(name, pixels, plane.Width);
    }

    /// <summary>A value in white on black, at the size that imagenode's viewers expect.</summary>
    public static TestImage Showing(string name, string value)
    {
        var picture = Picture.Black(200, 50);
        Drawing.Text(picture, value, 10, 35, 1, new(Colour.FromBgr(255, 255, 255), 1));
        return Of(name, picture.Luma(picture.Layout.Whole));
    }
}

/// <summary>Watches a region, and is in one of two states.</summary>
internal interface IStateDetector
{
    /// <summary>The second field of its events.</summary>
    string Type { get; }

    /// <summary>Null until enough frames agree.</summary>
    string? State { get; }

    /// <summary>Whether an event for the present state comes with pictures.</summary>
    bool WantsPictures { get; }

    void Look(BytePlane roi);

    /// <summary>The steps of the last look, for tuning. Empty unless they were asked for.</summary>
    IReadOnlyList<TestImage> TestImages { get; }
}
