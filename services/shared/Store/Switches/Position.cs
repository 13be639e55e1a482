using Egret.Config;

namespace Egret.Store.Switches;

/// <summary>Where a switch was put.</summary>
/// <param name="Camera">Empty for the switch that arms all alerts.</param>
/// <param name="Written">What the file said then. Once it says something else, the file is the later word.</param>
internal sealed record Position(string Camera, string Name, long Value, long Written, long ChangedUs)
{
    public static long? WrittenIn(EgretConfig written, string camera, string name) => camera is ""
        ? written.Notifications.Enabled ? 1 : 0
        : written.Cameras.GetValueOrDefault(camera) is { } settings ? Switch.Find(name)?.Read(settings) : null;

    /// <summary>Always a new object, so that those who wait for a change of config wake.</summary>
    public static EgretConfig Overlay(EgretConfig written, IEnumerable<Position> positions)
    {
        var (cameras, armed) = (written.Cameras.ToDictionary(), written.Notifications.Enabled);
        foreach (var (camera, name, value, _, _) in positions.Where(position => position.HoldsFor(written)))
        {
            if (camera is "")
                armed = value != 0;
            else
                cameras[camera] = Switch.Find(name)!.Write(cameras[camera], value);
        }

        return written with { Cameras = cameras, Notifications = written.Notifications with { Enabled = armed } };
    }

    public bool HoldsFor(EgretConfig written) => WrittenIn(written, Camera, Name) == Written;
}
