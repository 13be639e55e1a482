using static System.FormattableString;

namespace Egret.Testing;

/// <summary>The nearest is a quarter of the picture high, and the farthest a tenth.</summary>
public enum Walker
{
    OnTheRoad,
    OnTheRight,
    OnTheLeft,
    Nearest,
    Farthest,
}

/// <summary>Scenes staged from the demo footage: its empty car park, and real people who walk into it on cue.</summary>
public static class Stage
{
    // Windows of the footage, 2 seconds long, in which one person is alone: the second, then left, top, width and height.
    private static readonly (int From, int X, int Y, int Width, int Height)[] Walkers =
    [
        (0, 250, 182, 152, 132),
        (43, 554, 236, 180, 142),
        (22, 30, 166, 100, 94),
        (63, 320, 362, 88, 188),
        (74, 616, 106, 94, 84),
    ];

    /// <summary>H.264 as cameras make it, with a keyframe every 2 s. One thread gives the same bytes on any machine.</summary>
    public static IReadOnlyList<string> CameraCodec { get; } =
    [
        "-c:v", "libx264", "-preset", "superfast", "-threads", "1", "-pix_fmt", "yuv420p", "-bf", "0", "-sc_threshold", "0",
        "-force_key_frames", "expr:gte(t,n_forced*2)",
    ];

    /// <summary>The median of the demo footage over time, in which nobody appears.</summary>
    public static Task<string> EmptyAsync() =>
        MakeAsync("empty.png", ["-i", Prerequisite.DemoFootage, "-vf", "fps=1/3,tmedian=radius=12", "-frames:v", "1"]);

    /// <summary>One frame of the demo footage, whose people never move.</summary>
    public static Task<string> StatuesAsync() =>
        MakeAsync("statues.png", ["-ss", "30", "-i", Prerequisite.DemoFootage, "-frames:v", "1"]);

    /// <summary>ffmpeg's input arguments for the car park, with a visit of 2 seconds at each of the given seconds.</summary>
    /// <param name="then">Filters for the result.</param>
    /// <param name="walker">Who comes each time. Absent: each in turn.</param>
    /// <param name="backdrop">A picture of the car park to use in place of the empty one.</param>
    public static async Task<List<string>> VisitsAsync(
        IReadOnlyList<double> visits,
        double seconds,
        int fps,
        string then = "null",
        Walker? walker = null,
        double visitSeconds = 2,
        string? backdrop = null)
    {
        List<string> arguments = ["-framerate", $"{fps}", "-i", backdrop ?? await EmptyAsync()];
        var graph = "[0]format=yuv420p,loop=-1:1[scene0];";
        foreach (var (index, at) in visits.Index())
        {
            var (from, x, y, width, height) = Walkers[(int?)walker ?? (index % Walkers.Length)];
            arguments.AddRange(["-ss", $"{from}", "-t", Invariant($"{visitSeconds}"), "-i", Prerequisite.DemoFootage]);
            graph += Invariant(
                $"[{index + 1}]crop={width}:{height}:{x}:{y},fps={fps},setpts=PTS-STARTPTS+{Math.Round(at * fps)}[walker{index}];"
            );
            graph += $"[scene{index}][walker{index}]overlay={x}:{y}:eof_action=pass[scene{index + 1}];";
        }

        return [.. arguments, "-filter_complex", $"{graph}[scene{visits.Count}]{then}", "-t", Invariant($"{seconds}")];
    }

    /// <summary>
    /// A loop of 24 seconds, 10 frames to the second. Someone crosses the grass from second 6 to 20, and
    /// someone else shows for 2 seconds from second 11.
    /// </summary>
    public static async Task<string> LongVisitAsync() => await MakeAsync(
        "long-visit.mp4",
        [
            "-ss", "64", "-t", "0.1", "-i", Prerequisite.DemoFootage, "-framerate", "10", "-i", await EmptyAsync(),
            "-ss", "0", "-t", "2", "-i", Prerequisite.DemoFootage, "-filter_complex",
            "[0]crop=88:188:320:362,loop=-1:1,setpts=N/10/TB[slow];[1]format=yuv420p,loop=-1:1[scene];" +
            "[2]crop=152:132:250:182,setpts=PTS-STARTPTS+11/TB[brief];" +
            "[scene][slow]overlay=x='60+(t-6)*36':y=380:enable='between(t,6,20)'[both];" +
            "[both][brief]overlay=250:182:eof_action=pass",
            "-t", "24", "-c:v", "libx264", "-preset", "veryfast", "-bf", "0", "-g", "20", "-sc_threshold", "0",
        ]);

    /// <summary>Runs ffmpeg to make a file, unless the same arguments have made it before.</summary>
    public static Task<string> MakeAsync(string fileName, IReadOnlyList<string> arguments) => KeepAsync(
        fileName,
        string.Join(' ', arguments).Replace(Repository.Root, "", StringComparison.Ordinal),
        to => ChildProcess.RunAsync(Prerequisite.Program("ffmpeg"), ["-v", "error", "-nostdin", "-y", .. arguments, to]));

    /// <summary>Has a file written, unless the same recipe has made it before.</summary>
    public static async Task<string> KeepAsync(string fileName, string recipe, Func<string, Task> write)
    {
        var hash = Convert.ToHexStringLower(
            System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(recipe))
        )[..8];
        var folder = Directory.CreateDirectory(Repository.PathOf("artifacts/footage/staged")).FullName;
        var path = Path.Combine(folder, $"{hash}-{fileName}");
        if (File.Exists(path))
            return path;
        var partial = Path.Combine(folder, $"{Guid.NewGuid():N}-{fileName}");
        await write(partial);
        File.Move(partial, path, overwrite: true);
        return path;
    }
}
