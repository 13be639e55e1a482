using CsCheck;
using Egret.Decoder.ObjectSearch;
using Egret.Decoder.Video;
using Egret.Vision;

namespace Egret.Decoder.Tests;

public class MosaicTests
{
    private static readonly (int Width, int Height)[] Frames = [(1920, 1080), (64, 48), (7680, 1080), (1080, 1920)];

    private static readonly Gen<SearchRegion> Place = Gen.Select(
            Gen.Float[0, 0.98f],
            Gen.Float[0, 0.98f],
            Gen.Float[0.005f, 0.4f],
            Gen.Float[0.005f, 0.6f],
            (x, y, width, height) => new Rect(x, y, x + width, y + height).Intersect(Rect.Whole))
        .Select(Gen.Int[0, 2], (box, view) =>
            new SearchRegion(box, new[] { CropScale.Glance, CropScale.Close, CropScale.Flattened }[view]));

    [Fact]
    public void Every_place_is_in_a_tile_and_the_tiles_fit_the_model() =>
        Gen.Select(Place.List[1, 30], Gen.Int[0, 3].Select(index => Frames[index]), Gen.Int[0, 1].Select(free => 32 * free))
            .Sample(
                (regions, frame, step) =>
                {
                    var mosaic = new MosaicPlanner(frame.Width, frame.Height, new(416, 416, step)).Plan(regions);

                    Assert.True(
                        step == 0 ? mosaic is { Width: 416, Height: 416 } : mosaic.Width % 32 + (mosaic.Height % 32) == 0);
                    Assert.InRange(mosaic.Width * mosaic.Height, 1, 416 * 416);
                    Assert.All(regions, region =>
                        Assert.Contains(mosaic.Tiles, tile => region.Box.ShareIn(tile.Crop) > 0.99));
                    Assert.All(mosaic.Tiles, tile =>
                        Assert.Equal(1, tile.Place.ShareIn(new(0, 0, mosaic.Width, mosaic.Height))));
                    Assert.All(mosaic.Tiles, tile => Assert.Single(mosaic.Tiles, other => other.Place.Overlaps(tile.Place)));
                },
                seed: "0N0XIzNsQ0O2",
                iter: 200);

    [Fact]
    public void A_box_comes_back_to_its_place_in_the_frame_and_is_cut_only_by_a_crop()
    {
        var mosaic = new Mosaic(
            200,
            100,
            [new(new(0, 0, 0.25f, 0.25f), new(0, 0, 100, 100)), new(new(0.5f, 0.5f, 1, 1), new(100, 0, 200, 100))]);

        Assert.Equal((new Rect(0.75f, 0.75f, 1, 1), false, mosaic.Tiles[1]), mosaic.Locate(new(0.75f, 0.5f, 1, 1)));
        Assert.True(mosaic.Locate(new(0.25f, 0.25f, 0.5f, 0.5f))?.Cut);
        Assert.Null(mosaic.Locate(new(0.4f, 0.25f, 0.6f, 0.5f)));
    }

    [Theory]
    [InlineData(48, 81, 90, 240, 255, 0, 0)]
    [InlineData(48, 41, 240, 110, 0, 0, 255)]
    [InlineData(720, 173, 42, 26, 0, 255, 0)]
    public void Colours_follow_the_standard_for_the_pictures_size(
        int height,
        byte y,
        byte u,
        byte v,
        int red,
        int green,
        int blue)
    {
        using var frame = Frame.Yuv420(0, 64, height, planes =>
        {
            planes.Fill(v);
            planes[..(80 * height)].Fill(u);
            planes[..(64 * height)].Fill(y);
        });
        var pixels = new byte[3 * 70 * 10];

        new Mosaic(70, 10, [new(Rect.Whole, new(0, 0, 70, 10))]).Draw(frame, pixels);

        Assert.All(pixels.Index(), each => Assert.InRange(each.Item - new[] { red, green, blue }[each.Index / 700], -2, 2));
    }
}
