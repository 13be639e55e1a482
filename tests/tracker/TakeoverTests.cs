using CsCheck;

namespace Egret.Tracker.Tests;

public sealed class TakeoverTests
{
    private const string Settings = "objects: {track: [person, car]}, zones: {left: {coordinates: '0,0,0.5,0,0.5,1,0,1'}}";

    [Fact]
    public void A_restored_tracker_goes_on_exactly_as_the_first_would()
    {
        var walkers = Gen.Select(Gen.Double[0, 8], Gen.Double[0.1, 0.9], Gen.Double[-0.15, 0.15], Gen.Double[1, 14]).List[1, 4];
        walkers.Sample(
            people =>
            {
                Camera Play(Camera camera) => camera.Watch(20, second =>
                [
                    Camera.Person(0.95, novelty: 0),
                    Camera.Car(Math.Min(0.2 + (second / 10), 0.6)),
                    .. people.Where(each => second > each.Item1 && second < each.Item1 + each.Item4 && (int)(second * 5) % 7 != 0)
                        .Select(each => Camera.Person(each.Item2 + (each.Item3 * (second - each.Item1)), y: each.Item2)),
                ]).Empty(45);

                var (alone, relayed) = (Play(new(Settings)), Play(new(Settings) { ChangesHands = true }));

                Assert.NotEmpty(alone.Ended);
                Assert.Equal(alone.Events, relayed.Events);
                Assert.Equal(alone.Incidents, relayed.Incidents);
            },
            seed: "0000000000001",
            iter: 12,
            threads: 1);
    }

    [Theory]
    [InlineData("""{"Version": 1}""")]
    [InlineData("not JSON")]
    public void A_state_that_cannot_be_read_is_not_guessed_at(string state) =>
        Assert.Null(CameraTracker.Restore(System.Text.Encoding.UTF8.GetBytes(state)));
}
