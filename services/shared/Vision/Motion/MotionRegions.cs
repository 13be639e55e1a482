namespace Egret.Vision.Motion;

public static class MotionRegions
{
    private const float Reach = 0.02f;
    private const int MaxCount = 16;

    /// <summary>
    /// A plain coat moves without changing its middle, so patches near each other are taken as one thing. Largest first.
    /// </summary>
    public static List<Rect> Among(IEnumerable<Blob> blobs)
    {
        List<Rect> things = [];
        foreach (var blob in blobs)
        {
            var box = blob.Box;
            while (things.FindIndex(thing => thing.Grow(Reach, Reach).Overlaps(box)) is >= 0 and var near)
            {
                box = box.Union(things[near]);
                things.RemoveAt(near);
            }

            things.Add(box);
        }

        return [.. things.OrderByDescending(box => box.Area).Take(MaxCount)];
    }
}
