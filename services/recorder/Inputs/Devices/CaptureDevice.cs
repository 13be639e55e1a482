using System.Web;
using Egret.Recorder.Inputs.Ffmpeg;

namespace Egret.Recorder.Inputs.Devices;

/// <summary>A USB camera or another V4L2 device: <c>/dev/video0?input_format=mjpeg&amp;video_size=1280x720</c>.</summary>
internal static class CaptureDevice
{
    // Twice this, which is usual, would double the cost of encoding. A device that lacks the rate takes its nearest.
    private const string UsualRate = "15";

    private static readonly string[] Options = ["input_format", "pixel_format", "video_size", "resolution", "framerate"];

    public static bool IsNamedBy(string path) =>
        path.StartsWith("/dev/video", StringComparison.Ordinal) || path.StartsWith("/dev/v4l/", StringComparison.Ordinal);

    /// <summary>Asks the device what it can send, and returns ffmpeg's arguments for the best of it.</summary>
    public static (string[] Input, VideoHandling Video) Open(InputSettings settings, CancellationToken ct)
    {
        var parts = settings.Path.Reveal().Split('?', 2);
        var (device, query) = (parts[0], HttpUtility.ParseQueryString(parts.ElementAtOrDefault(1) ?? ""));
        if (query.AllKeys.Any(key => !Options.Contains(key)))
            throw InputException.Unusable($"After the ?, a device takes only {string.Join(", ", Options)}. Remove the rest.");
        var (format, size) = (query["input_format"] ?? query["pixel_format"], query["video_size"] ?? query["resolution"]);
        var rate = query["framerate"] ?? UsualRate;

        var modes = List(device, ct);

        // Whoever wrote arguments has chosen the mode.
        if (settings.InputArgs.Except(["-f", "v4l2", "video4linux2"]).Any())
            return (["-f", "v4l2", .. settings.InputArgs, "-i", device], VideoHandling.Copy);
        var wanted = CaptureMode.ParseSize(size ?? settings.DeviceSize);
        var mode = CaptureMode.Choose(modes.Where(mode => format is null || mode.Format == format), wanted)
            ?? throw InputException.Unusable(
                $"The device's input_format is one of {string.Join(", ", modes.Select(each => each.Format).Distinct())}.");
        size ??= mode.Size is var (width, height) ? $"{width}x{height}" : null;
        return (
            [
                "-f", "v4l2", "-input_format", mode.Format, .. size is null ? [] : (string[])["-video_size", size],
                "-framerate", rate, "-i", device,
            ],
            mode.IsCompact ? VideoHandling.Copy : VideoHandling.EncodeLive);
    }

    private static List<CaptureMode> List(string device, CancellationToken ct)
    {
        using var ffmpeg = new FfmpegProcess(
            ["-v", "info", "-f", "v4l2", "-list_formats", "all", "-i", device], ct, keptLines: 256);
        ffmpeg.WaitForExit();
        var lines = ffmpeg.ErrorLines;
        ct.ThrowIfCancellationRequested();
        bool Says(string words) => lines.Any(line => line.Contains(words, StringComparison.Ordinal));
        return CaptureMode.Parse(lines) is [_, ..] modes ? modes
            : Says("No such file") || Says("No such device")
                ? throw InputException.Unreachable(
                    "There is no such device. Plug the camera in; pass it to a container with --device.")
            : Says("Permission denied") || Says("not permitted")
                ? throw InputException.Unusable(
                    $"The user {Environment.UserName} may not open the device. Add it to the group video.")
            : throw InputException.Unusable("The device gives no video. Many cameras have two numbers: take the lower one.");
    }
}
