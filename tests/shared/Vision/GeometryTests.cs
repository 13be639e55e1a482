namespace Egret.Vision.Tests;

public class GeometryTests
{
    // A "U", open at the top, down to the bottom of the picture.
    private static readonly Outline Cup = new([
        new(0.1f, 0.2f),
        new(0.3f, 0.2f),
        new(0.3f, 0.7f),
        new(0.7f, 0.7f),
        new(0.7f, 0.2f),
        new(0.9f, 0.2f),
        new(0.9f, 1),
        new(0.1f, 1),
    ]);

    [Theory]
    [InlineData(0.2f, 0.5f, true)]
    [InlineData(0.5f, 0.5f, false)]
    [InlineData(0.5f, 1, true)]
    [InlineData(0.95f, 0.9f, false)]
    public void An_outline_holds_its_inside_and_the_pictures_edge(float x, float y, bool inside) =>
        Assert.Equal(inside, Cup.Contains(new(x, y)));

    [Theory]
    [InlineData(0.4f, 0.1f, 0.6f, 0.6f, false)]
    [InlineData(0.4f, 0.1f, 0.6f, 0.7f, true)]
    [InlineData(0.15f, 0.8f, 0.2f, 0.9f, true)]
    [InlineData(0, 0, 1, 1, true)]
    public void A_box_overlaps_when_it_touches_holds_or_is_held(
        float left,
        float top,
        float right,
        float bottom,
        bool overlaps
    ) => Assert.Equal(overlaps, Cup.Overlaps(new(left, top, right, bottom)));

    [Fact]
    public void A_box_beside_a_slanted_edge_does_not_overlap() =>
        Assert.False(new Outline([new(0, 0), new(1, 0), new(0, 1)]).Overlaps(new(0.6f, 0.6f, 0.9f, 0.9f)));

    [Fact]
    public void Suppression_keeps_the_best_of_each_label_and_place()
    {
        Found best = new("person", 0.9f, new(0, 0, 10, 10)),
            dog = new("dog", 0.5f, best.Box),
            apart = new("person", 0.4f, new(8, 0, 18, 10));

        Assert.Equal([best, dog, apart], Suppression.KeepBest([apart, new("person", 0.8f, new(1, 0, 11, 10)), dog, best], 0.5f));
    }
}
