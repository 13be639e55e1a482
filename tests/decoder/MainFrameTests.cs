using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Decoder.Pictures;
using Egret.Vision;

namespace Egret.Decoder.Tests;

public sealed class MainFrameTests
{
    [Theory]
    [InlineData(2, 5, 4, 1)]
    [InlineData(4.5, 7, 5.1, 12)]
    // The keyframe at 4 s is so near the end that the main stream may no longer show the visitor.
    [InlineData(2, 4.2, 2.6, 27)]
    [InlineData(4.6, 4.6, 4.5, 6)]
    public async Task The_frame_is_the_cheapest_well_inside_the_visit(double from, double to, double second, int frames)
    {
        var path = PathOf(from, to);
        var film = Enumerable.Range(0, 100)
            .Select(frame => new MediaItem { Packet = new() { TimeUs = frame * 100_000, Keyframe = frame % 40 == 0 } })
            .Prepend(new() { Format = new() });

        var media = await CheapestFrame.FindAsync(film.ToAsyncEnumerable(), path.IsGoodAt);

        Assert.Equal((Microseconds.FromSeconds(second), frames), (media[^1].Packet.TimeUs, media.Count - 1));
    }

    [Fact]
    public void The_visitor_is_told_from_one_who_follows_and_from_one_elsewhere()
    {
        var path = PathOf(2, 6);
        Finding late = new("person", 0.6f, BoxAt(3.7)), follower = new("person", 0.9f, BoxAt(3.1));
        var elsewhere = new Finding("person", 0.9f, BoxAt(4).Move(new(0, 0.3f)));

        Assert.Equal(late.Box.ToBox(), path.Among([follower, elsewhere, late], 4_000_000)?.Box);
        Assert.Null(path.Among([elsewhere], 4_000_000));
    }

    private static Rect BoxAt(double second) => Rect.Around(new((float)second / 10, 0.5f), new(0.05f, 0.2f));

    private static SubjectPath PathOf(double from, double to)
    {
        List<Pose> poses = [];
        for (var tenths = (int)Math.Round(from * 10); tenths <= Math.Round(to * 10); tenths++)
            poses.Add(new() { TimeUs = tenths * 100_000, Box = BoxAt(tenths / 10.0).ToBox(), Score = 0.8f });
        return new(new() { Label = "person", Best = poses[0], Path = { poses } });
    }
}
