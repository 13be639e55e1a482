using Egret.Contracts;
using static Egret.Tracker.Tests.Camera;

namespace Egret.Tracker.Tests;

public class StillThingTests
{
    private static Sighting Sign(double t, float novelty = 0) =>
        Person(0.5 + (0.004 * Math.Sin(t * 17)), novelty: novelty, coat: 180);

    [Fact]
    public void A_sign_never_alerts_however_its_box_jitters() => Assert.Empty(new Camera().Watch(120, t => [Sign(t)]).Events);

    [Fact]
    public void Switching_detection_off_ends_the_event_of_someone_who_stands_still()
    {
        var camera = new Camera().Empty(5).Watch(20, _ => [Person(0.5)]);

        camera.Config = Parse("detect: {enabled: false}");
        camera.Watch(1, _ => [], examined: false);

        Assert.Equal(Assert.Single(camera.Started).Id, Assert.Single(camera.Ended).Id);
    }

    [Fact]
    public void A_passer_by_does_not_bring_the_sign_to_life()
    {
        var camera = new Camera().Watch(2, t => [Sign(t)])
            .Watch(8, t => [Person(0.1 + (0.1 * t)), Sign(t, novelty: Math.Abs(t - 4) < 0.6 ? 0.5f : 0)])
            .Watch(30, t => [Sign(t)]);

        Assert.Equal(Assert.Single(camera.Started).Id, Assert.Single(camera.Ended).Id);
    }

    [Fact]
    public void Someone_who_was_not_there_before_alerts_without_moving() =>
        Assert.Equal(1, new Camera().Empty(5).Watch(1, _ => [Person(0.5)]).Alerts);

    [Fact]
    public void Someone_who_stood_there_from_the_start_alerts_on_walking_off()
    {
        var camera = new Camera().Watch(20, _ => [Person(0.5, novelty: 0)]);
        Assert.Empty(camera.Events);

        Assert.Equal(1, camera.Watch(2, t => [Person(0.5 + (0.08 * t))]).Alerts);
    }

    [Fact]
    public void Someone_who_stops_and_is_at_once_left_alone_stays_one_event()
    {
        var camera = new Camera()
            .Watch(2, t => [Person(0.2 + (t / 10))])
            .Watch(1, _ => [Person(0.4)])
            .Asleep(600)
            .Watch(2, t => [Person(0.4 + (t / 10))]);

        Assert.Single(camera.Started);
    }

    [Theory]
    [InlineData("", 1, Severity.Detection)]
    [InlineData("zones: {door: {coordinates: '0.6,0,1,0,1,1,0.6,1'}}", 2, Severity.Alert)]
    public void Someone_who_stood_still_and_walks_off_alerts_again_only_for_a_new_zone(string zones, int alerts, Severity last)
    {
        var camera = new Camera(zones) { ChangesHands = true }
            .Watch(4, t => [Person(0.2 + (Math.Min(t, 2) / 10))])
            .Asleep(120)
            .Watch(4, t => [Person(0.4 + (t / 10))])
            .Empty(50);

        Assert.Single(camera.Ended);
        Assert.Equal((alerts, last), (camera.Alerts, camera.Incidents[^1].After.Severity));
        Assert.Equal(2, camera.Incidents.Count(change => change.Kind == ChangeKind.End));
    }

    [Fact]
    public void Parked_car_alerts_once()
    {
        var camera = Park();
        // Someone hides its left half; the light changes its box; the detector loses it, briefly and then for long.
        camera
            .Watch(3, _ => [Car(0.575, width: 0.15)])
            .Watch(3, _ => [Car(0.5, novelty: 0, width: 0.36)])
            .Empty(2)
            .Watch(3, _ => [Car(0.5, novelty: 0)]);
        Assert.Empty(camera.Ended);
        camera.Empty(30).Watch(10, _ => [Car(0.5, novelty: 0)]);

        Assert.Equal(1, camera.Alerts);
        Assert.Single(camera.Started);
    }

    [Fact]
    public void A_parked_car_stays_while_nobody_looks_and_its_incident_ends()
    {
        var camera = Park().Asleep(3600);

        Assert.Empty(camera.Ended);
        Assert.True(Assert.Single(camera.Tracker.Scene.Objects).Stationary);
        Assert.Equal(ChangeKind.End, camera.Incidents[^1].Kind);
    }

    [Fact]
    public void A_still_thing_that_was_missed_once_and_never_looked_for_again_ends() =>
        Assert.Single(Park().Empty(0.2).Asleep(40).Ended);

    [Fact]
    public void Driving_off_is_noticed_and_ends_the_same_event()
    {
        var camera = Park().Watch(3, t => [Car(0.5 + (0.04 * t * t))]).Empty(6);

        Assert.Equal(2, camera.Alerts);
        Assert.Equal(Assert.Single(camera.Started).Id, Assert.Single(camera.Ended).Id);
    }

    [Fact]
    public void A_parked_car_is_no_news_after_an_outage() =>
        Assert.Equal(1, Park().Offline(600).Watch(10, _ => [Car(0.5, novelty: 0.3f)]).Alerts);

    private static Camera Park() => new Camera("objects: {track: [car]}")
        .Watch(10, t => [Car(0.2 + (0.1 * Math.Min(t, 3)))]).Watch(2, _ => [Car(0.5, novelty: 0)]).Asleep(100);
}
