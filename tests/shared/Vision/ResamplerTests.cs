using CsCheck;

namespace Egret.Vision.Tests;

public class ResamplerTests
{
    [Fact]
    public void Halving_averages_each_square_of_four()
    {
        var source = new byte[200 * 6];
        new Random(1).NextBytes(source);

        var result = Resize(source, 200, 6, Rect.Whole, 100, 3);

        foreach (var (at, level) in result.Index())
        {
            var corner = (at / 100 * 400) + (at % 100 * 2);
            Assert.Equal((source[corner] + source[corner + 1] + source[corner + 200] + source[corner + 201]) / 4.0, level, 0.01);
        }
    }

    [Fact]
    public void Enlarging_a_crop_of_a_ramp_interpolates()
    {
        var ramp = Enumerable.Range(0, 100).Select(x => (byte)(2 * x)).ToArray();

        var result = Resize(ramp, 100, 1, new(0.5f, 0, 0.6f, 1), 20, 1);

        Assert.All(result.Index(), each => Assert.Equal(99.5 + each.Index, each.Item, 0.01));
    }

    [Fact]
    public void A_flat_plane_stays_flat_at_any_size_and_crop() =>
        Gen.Select(Gen.Int[1, 150], Gen.Int[1, 40], Gen.Int[1, 150], Gen.Int[1, 40], Gen.Float[0, 0.9f])
            .Sample(
                (width, height, toWidth, toHeight, inset) =>
                    Assert.All(
                        Resize(
                            [.. Enumerable.Repeat((byte)77, width * height)],
                            width,
                            height,
                            new(inset, 0, 1, 1 - inset),
                            toWidth,
                            toHeight),
                        level => Assert.Equal(77, level, 0.01)),
                seed: "0N0XIzNsQ0O2");

    private static float[] Resize(byte[] source, int width, int height, Rect part, int toWidth, int toHeight)
    {
        using var resampler = new Resampler(width, height, part, toWidth, toHeight);
        var result = new float[toWidth * toHeight];
        for (var y = 0; y < toHeight; y++)
            resampler.Row(new(source, width, height, width), y, result.AsSpan(y * toWidth));
        return result;
    }
}
