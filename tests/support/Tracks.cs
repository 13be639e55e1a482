using System.Globalization;

namespace Egret.Testing;

public sealed record TrackBox(int Frame, int Id, double Left, double Top, double Width, double Height);

/// <summary>What <c>egret analyze --mot</c> writes.</summary>
public static class Tracks
{
    public static List<List<TrackBox>> Read(string path) => [.. File.ReadLines(path)
        .Select(line => line.Split(',').Select(field => double.Parse(field, CultureInfo.InvariantCulture)).ToArray())
        .Select(row => new TrackBox((int)row[0], (int)row[1], row[2], row[3], row[4], row[5]))
        .GroupBy(box => box.Id)
        .Select(track => track.ToList())];

    /// <summary>Whether all of a track's boxes overlap its first.</summary>
    public static bool StaysPut(List<TrackBox> track) =>
        track.TrueForAll(box =>
            Math.Abs(box.Left - track[0].Left) < track[0].Width && Math.Abs(box.Top - track[0].Top) < track[0].Height);
}
