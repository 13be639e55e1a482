using Egret.Config;
using Egret.Contracts;

namespace Egret.Store.Events;

public static class EventFootage
{
    /// <summary>The footage that belongs to an event: its own time, with the camera's pre- and post-capture.</summary>
    public static KeepMark Of(Event visit, EgretConfig config)
    {
        var record = config.Cameras.GetValueOrDefault(visit.Camera)?.Record ?? new();
        var capture = visit.Severity == Severity.Alert ? record.Alerts : record.Detections;
        var footage = new KeepMark
        {
            Id = visit.Id,
            Camera = visit.Camera,
            StartUs = Math.Max(0, visit.StartUs - Microseconds.FromSeconds(capture.PreCapture)),
        };
        if (visit.HasEndUs)
            footage.EndUs = visit.EndUs + Microseconds.FromSeconds(capture.PostCapture);
        return footage;
    }
}
