namespace Egret.Bench.Accuracy;

internal static class Labels
{
    /// <summary>The labelled people who are the one that some event's boxes cover most often, at an IoU of 0.5.</summary>
    public static int PeopleWithOwnEvent(string labels, string tracks)
    {
        var truth = Tracks.Read(labels).SelectMany(person => person).ToLookup(box => box.Frame);
        return Tracks.Read(tracks)
            .SelectMany(track => track.SelectMany(box => truth[box.Frame].Where(person => Iou(person, box) >= 0.5))
                .CountBy(person => person.Id).OrderByDescending(person => person.Value).Take(1))
            .DistinctBy(person => person.Key)
            .Count();
    }

    private static double Iou(TrackBox one, TrackBox other)
    {
        var width = Math.Min(one.Left + one.Width, other.Left + other.Width) - Math.Max(one.Left, other.Left);
        var height = Math.Min(one.Top + one.Height, other.Top + other.Height) - Math.Max(one.Top, other.Top);
        var shared = Math.Max(0, width) * Math.Max(0, height);
        return shared / ((one.Width * one.Height) + (other.Width * other.Height) - shared);
    }
}
