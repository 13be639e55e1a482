using static System.FormattableString;

namespace Egret.Edge.Settings;

/// <summary>
/// Turns the picamera library's settings into rpicam-vid's options. libcamera has fewer modes, so some get the nearest.
/// </summary>
internal static class PiCameraOptions
{
    private static readonly string[] Keys =
    [
        "exposure_mode", "exposure_compensation", "meter_mode", "iso", "shutter_speed", "awb_mode", "awb_gains",
        "brightness", "contrast", "saturation", "sharpness",
    ];

    public static List<string> Read(Section camera, bool isPiCamera)
    {
        if (isPiCamera)
            return [.. Exposure(camera), .. WhiteBalance(camera), .. Tone(camera)];
        foreach (var key in Keys)
            camera.Warn(key, "Only a Pi camera has this setting.");
        return [];
    }

    private static IEnumerable<string> Exposure(Section camera)
    {
        var mode = camera.Choice(
            "exposure_mode", "auto", "off", "auto", "night", "nightpreview", "backlight", "spotlight", "sports", "snow", "beach",
            "verylong", "fixedfps", "antishake", "fireworks");
        var (iso, shutterUs) = (camera.Whole("iso", 0, 1600, 0), camera.Whole("shutter_speed", 0, 200_000_000, 0));
        var sixths = camera.Whole("exposure_compensation", -25, 25, 0) + (mode is "snow" or "beach" ? 6 : 0);
        var metering = camera.Choice(
            "meter_mode", mode switch { "backlight" => "backlit", "spotlight" => "spot", _ => "average" },
            "average", "spot", "backlit", "matrix");
        if (mode == "off" && (iso == 0 || shutterUs == 0))
            camera.Warn("exposure_mode", "The exposure is fixed only when both iso and shutter_speed are set.");

        yield return "--exposure=" + mode switch
        {
            "night" or "nightpreview" or "verylong" or "fireworks" => "long",
            "sports" or "antishake" => "sport",
            _ => "normal",
        };
        yield return $"--metering={(metering == "backlit" ? "centre" : metering)}";
        if (sixths != 0)
            yield return Invariant($"--ev={sixths / 6.0:0.###}");
        if (iso > 0)
            yield return Invariant($"--gain={iso / 100.0}");
        if (shutterUs > 0)
            yield return Invariant($"--shutter={shutterUs}");
    }

    private static IEnumerable<string> WhiteBalance(Section camera)
    {
        var mode = camera.Choice(
            "awb_mode", "auto", "off", "auto", "sunlight", "cloudy", "shade", "tungsten", "fluorescent", "incandescent",
            "flash", "horizon");
        var gains = camera.Tuple(
            "awb_gains",
            "(red, blue), each above 0 and at most 8",
            pair => pair.Length is 1 or 2 && pair.All(gain => gain is > 0 and <= 8));
        if (mode != "off")
            camera.Warn("awb_gains", "The gains count only with 'awb_mode: off'.");
        else if (gains is null)
            camera.Warn("awb_mode", "The white balance is fixed only when awb_gains is set.");

        yield return mode switch
        {
            "off" when gains is not null => Invariant($"--awbgains={gains[0]},{gains[^1]}"),
            "off" => "--awb=auto",
            "sunlight" or "flash" => "--awb=daylight",
            "shade" => "--awb=cloudy",
            "horizon" => "--awb=incandescent",
            _ => $"--awb={mode}",
        };
    }

    private static IEnumerable<string> Tone(Section camera)
    {
        if (camera.Whole("brightness", 0, 100, 50) is not 50 and var brightness)
            yield return Invariant($"--brightness={(brightness - 50) / 50.0}");
        foreach (var key in (string[])["contrast", "saturation", "sharpness"])
        {
            if (camera.Whole(key, -100, 100, 0) is not 0 and var level)
                yield return Invariant($"--{key}={(100 + level) / 100.0}");
        }
    }
}
