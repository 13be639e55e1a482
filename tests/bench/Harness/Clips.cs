namespace Egret.Bench.Harness;

/// <summary>The video that the benchmark's cameras play, at 15 frames a second. Each clip is made once and kept.</summary>
internal static class Clips
{
    public const int Fps = 15;
    public const int BusySeconds = 40;
    public const int QuietSeconds = 20;
    public const int MixedSeconds = 60;

    private const string Font = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";

    /// <summary>The demo footage: people crossing a car park.</summary>
    public static Task<string> BusyAsync(int keyframeSeconds = 2, int height = 1080) =>
        EncodeAsync(
            "busy",
            keyframeSeconds,
            height,
            ["-i", Prerequisite.DemoFootage, "-t", $"{BusySeconds}", "-vf", $"fps={Fps},{Scale(height)}"]);

    /// <summary>The same car park, empty, with sensor noise and a ticking clock.</summary>
    public static Task<string> QuietAsync(int keyframeSeconds = 2, int height = 1080, bool h265 = false) =>
        VisitedAsync([], QuietSeconds, keyframeSeconds, height, h265: h265);

    /// <summary>The quiet clip, and for a tenth of the time the busy one.</summary>
    public static async Task<string> MixedAsync(int keyframeSeconds = 2, int height = 1080)
    {
        var (quiet, busy) = (await QuietAsync(keyframeSeconds, height), await BusyAsync(keyframeSeconds, height));
        var list = Path.ChangeExtension(busy, "txt");
        await File.WriteAllLinesAsync(
            list, [$"file '{quiet}'", $"file '{busy}'", "outpoint 6", $"file '{quiet}'", $"file '{quiet}'", "outpoint 14"]);
        return await Stage.MakeAsync("mixed.mp4", ["-f", "concat", "-safe", "0", "-i", list, "-c", "copy"]);
    }

    /// <summary>The quiet clip, with a visit of 2 seconds at each of the given seconds.</summary>
    public static async Task<string> VisitedAsync(
        IReadOnlyList<double> visits,
        int seconds,
        int keyframeSeconds,
        int height = 1080,
        bool constantRate = false,
        bool h265 = false)
    {
        var camera = $"{Scale(height)},noise=alls=6:allf=t,drawtext=fontfile={Font}:fontsize=h/24:fontcolor=white:borderw=2:" +
            @"x=w/50:y=h/40:text='%{pts\:gmtime\:1700000000}'";
        return await EncodeAsync(
            "staged",
            keyframeSeconds,
            height,
            await Stage.VisitsAsync(visits, seconds, Fps, camera),
            constantRate,
            h265);
    }

    private static string Scale(int height) => $"scale={height * 16 / 9}:{height}";

    /// <summary>Encodes as cameras do: no B-frames, a fixed keyframe interval, and a cap of 4 Mbit/s at 1080p.</summary>
    private static Task<string> EncodeAsync(
        string name,
        int keyframeSeconds,
        int height,
        IEnumerable<string> input,
        bool constantRate = false,
        bool h265 = false)
    {
        var rate = $"{Math.Max(600, 4000L * height * height / (1080 * 1080))}k";
        // 23 and 28 are the two encoders' default qualities.
        string[] control = constantRate ? ["-b:v", rate, "-minrate", rate] : ["-crf", h265 ? "28" : "23"];
        string[] codec = h265 ? ["libx265", "-x265-params", "log-level=none:bframes=0:scenecut=0:open-gop=0"] : ["libx264"];
        return Stage.MakeAsync($"{name}-{height}p-{keyframeSeconds}s.mp4", [
            .. input, "-an", "-c:v", .. codec, "-preset", "veryfast", "-pix_fmt", "yuv420p", "-bf", "0",
            "-g", $"{keyframeSeconds * Fps}", "-sc_threshold", "0", .. control, "-maxrate", rate, "-bufsize", rate]);
    }
}
