namespace Egret.Vision.Tracking;

internal static class Movement
{
    /// <summary>
    /// Whether an object has really left its place. Someone walking in front of a parked car moves one edge of its box,
    /// and a change of light swells or shrinks it; only travel moves opposite edges the same way.
    /// </summary>
    /// <param name="looksAsEver">Whether the pixels say that nothing has changed. Then the box must say much more.</param>
    /// <param name="isBody">Whether it is plainly moving. Then one side will do, if the picture's edge cuts the other.</param>
    public static bool HasLeft(Rect place, Rect now, bool looksAsEver, bool isBody)
    {
        var least = looksAsEver ? 0.6f : 0.2f;
        float left = (now.Left - place.Left) / place.Width, right = (now.Right - place.Right) / place.Width;
        float top = (now.Top - place.Top) / place.Height, bottom = (now.Bottom - place.Bottom) / place.Height;
        bool Shifted(float one, float other) => Math.Min(one, other) > least || Math.Max(one, other) < -least;

        // Straight towards the camera or away from it, a box changes on both sides and keeps its shape.
        float wider = now.Width / place.Width, taller = now.Height / place.Height;
        var zoomed =
            !looksAsEver
            && (Math.Min(wider, taller) > 1.4f || Math.Max(wider, taller) < 1 / 1.4f)
            && Math.Min(Math.Abs(left), Math.Abs(right)) > 0.06f;
        var crossesEdge = isBody && !looksAsEver && now.IsAtEdge && now.Iou(place) < 0.6;
        return crossesEdge || Shifted(left, right) || Shifted(top, bottom) || zoomed;
    }
}
