using Egret.Config;
using Egret.Events.Incidents;
using Egret.Hub.Outposts;
using Egret.ImageZmq;
using Severity = Egret.Contracts.Severity;

namespace Egret.Hub.Tests;

public sealed class OutpostIncidentTests
{
    private static readonly CameraConfig Camera = ConfigFile.Parse("""
        hub: {listen: 5555}
        cameras:
          gate:
            ffmpeg: {inputs: hub://lab-Pi}
            zones: {right: {coordinates: '0.5,0,1,0,1,1,0.5,1'}}
            review: {alerts: {required_zones: right}}
        """).Config!.Cameras["gate"];

    [Fact]
    public void Each_object_is_an_event_under_the_cameras_zones_and_alert_rules()
    {
        var incident = new OutpostIncident("lab-Pi", "42", 0);
        incident.Take(new(OutpostStep.Start, "42", "Pi") { CameraSize = (100, 100) }, 0);
        for (var step = 1; step <= 1000; step++)
        {
            incident.Take(Track("1", "person", left: 0), step);
            incident.Take(Track("2", "Person: 0.7", left: step / 12), step);
        }

        var events = incident.Events(Camera);

        Assert.Equal(
            [("person", Severity.Detection), ("person", Severity.Alert)], events.Select(each => (each.Label, each.Severity)));
        Assert.Equal(["right"], Assert.Single(IncidentGrouper.Together(events, "", 0, null).Incidents).Zones);
        Assert.InRange(events[1].Outpost.Path.Count, 100, 200);
        Assert.Equal((1, 1000), (events[1].StartUs, events[1].Latest.TimeUs));
    }

    [Fact]
    public void One_in_which_nothing_was_tracked_is_motion()
    {
        var incident = new OutpostIncident("lab-Pi", "42", 5);
        Assert.Empty(incident.Events(Camera));

        incident.Take(new(OutpostStep.End, "42", "Pi"), 9);

        var evt = Assert.Single(incident.Events(Camera));
        Assert.Equal(("motion", 5, 9), (evt.Label, evt.StartUs, evt.EndUs));
    }

    private static OutpostEvent Track(string id, string text, int left) =>
        new(OutpostStep.Track, "42", "Pi") { ObjectId = id, Class = text, Box = new(left, 10, left + 10, 50) };
}
