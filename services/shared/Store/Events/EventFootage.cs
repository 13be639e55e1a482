using Egret.Config;
using Egret.Contracts;

namespace Egret.Store.Events;

public static class EventFootage
{
    /// <summary>The footage that belongs to an event: its own time, with the camera's pre- and post-capture.</summary>
    public static KeepMark Of(Event evt, EgretConfig config)
    {
        var record = config.Cameras.GetValueOrDefault(evt.Camera)?.Record ?? new();
        var capture = evt.Severity == Severity.Alert ? record.Alerts : record.Detections;
        var footage = new KeepMark
        {
            Id = evt.Id,
            Camera = evt.Camera,
            StartUs = Math.Max(0, evt.StartUs - Microseconds.FromSeconds(capture.PreCapture)),
        };
        if (evt.HasEndUs)
            footage.EndUs = evt.EndUs + Microseconds.FromSeconds(capture.PostCapture);
        return footage;
    }
}
