namespace Egret.Testing;

/// <summary>Short test patterns, to stand in for cameras as file inputs.</summary>
public static class PatternVideo
{
    /// <param name="codec">h264, h265 or mjpeg.</param>
    public static async Task<string> MakeAsync(TempFolder folder, string codec, string size = "320x240", bool sound = false)
    {
        var path = folder.PathOf($"{codec}-{size}.mkv");
        string[] video = codec switch
        {
            "h264" => ["libx264", "-preset", "ultrafast"],
            "h265" => ["libx265", "-preset", "ultrafast", "-x265-params", "log-level=none:open-gop=0:scenecut=0:bframes=2"],
            _ => ["mjpeg", "-pix_fmt", "yuvj422p"],
        };
        await ChildProcess.RunAsync(
            Prerequisite.Program("ffmpeg"),
            [
                "-v", "error", "-f", "lavfi", "-i", $"testsrc2=s={size}:r=10",
                .. sound ? (string[])["-f", "lavfi", "-i", "sine", "-c:a", "aac"] : [],
                "-t", "4", "-c:v", .. video, "-g", "10", path,
            ]);
        return path;
    }
}
