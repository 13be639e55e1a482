using Egret.Contracts;

namespace Egret.Tracker.Tests;

public sealed class RestartTests
{
    private const long StopUs = Camera.EpochUs + 19_800_000;

    // A car parks, and at the stop someone is walking by.
    private readonly Camera camera = new Camera("objects: {track: [person, car]}").Watch(20, second =>
        [Camera.Car(Math.Min(0.2 + (second / 10), 0.5)), .. second > 16 ? [Camera.Person((second - 15) / 10, 0.8)] : Nobody]);

    private static Sighting[] Nobody => [];

    [Theory]
    [InlineData(30)]
    [InlineData(590)]
    public void What_is_at_rest_keeps_its_event_and_what_was_moving_ends_at_the_stop(double seconds)
    {
        camera.Restart(seconds).Watch(20, _ => [Camera.Car(0.5, novelty: 0)]);

        Assert.Equal(["car", "person"], camera.Started.Select(evt => evt.Label));
        Assert.Equal([("person", StopUs)], camera.Ended.Select(evt => (evt.Label, evt.EndUs)));
        Assert.Equal(1, camera.Alerts);

        camera.Watch(3, second => [Camera.Car(0.5 + (second / 10))]).Empty(10);
        Assert.Equal(camera.Started.Select(evt => evt.Id).Order(), camera.Ended.Select(evt => evt.Id).Order());
        Assert.Equal(2, camera.Ended.Count);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(300)]
    public void What_left_meanwhile_ends_at_the_stop(double seconds)
    {
        camera.Restart(seconds).Empty(10);

        Assert.Equal([StopUs, StopUs], camera.Ended.Select(evt => evt.EndUs));
    }

    [Theory]
    [InlineData(610)]
    [InlineData(-300)]
    public void Nothing_outlasts_a_long_stop_or_a_clock_that_was_set_back(double seconds)
    {
        camera.Restart(seconds).Watch(20, _ => [Camera.Car(0.5, novelty: 0)]);

        Assert.Equal([StopUs, StopUs], camera.Ended.Select(evt => evt.EndUs));
        Assert.Equal(2, camera.Started.Count);
    }

    [Fact]
    public void With_a_camera_that_stays_away_each_thing_ends_at_its_own_limit()
    {
        var tracker = camera.Restart(0).Tracker;
        string[] EndedAfter(double seconds)
        {
            var ended = tracker.EndUnseen(StopUs + Microseconds.FromSeconds(seconds), camera.Config);
            return [.. ended.Events.Select(change => change.After.Label), .. ended.Incidents.Select(_ => "incident")];
        }

        Assert.Empty(EndedAfter(15));
        Assert.Equal(["person"], EndedAfter(25));
        Assert.Equal(["incident"], EndedAfter(45));
        Assert.Empty(EndedAfter(595));
        Assert.Equal(["car"], EndedAfter(605));
    }
}
