namespace Egret.Testing;

/// <summary>A loop in which every frame differs, so that a decoded frame's hash tells which one it is.</summary>
public sealed class CountedClip
{
    public const int Fps = 10;
    public const int KeyframeSeconds = 2;

    private readonly Dictionary<string, int> numbers;

    private CountedClip(string path, Dictionary<string, int> numbers) => (Path, this.numbers) = (path, numbers);

    public string Path { get; }

    public static async Task<CountedClip> MakeAsync()
    {
        var path = await Stage.MakeAsync(
            "counted.mp4",
            ($"-f lavfi -i testsrc2=s=320x240:r={Fps} -t 60 -c:v libx264 -preset ultrafast -g {Fps * KeyframeSeconds} " +
                "-sc_threshold 0 -pix_fmt yuv420p").Split(' '));
        return new(path, (await HashesAsync(path)).Index().ToDictionary(frame => frame.Item, frame => frame.Index));
    }

    public static async Task<List<string>> HashesAsync(string video) =>
    [
        .. (await ChildProcess.RunAsync(
                Prerequisite.Program("ffmpeg"),
                "-v",
                "error",
                "-nostdin",
                "-i",
                video,
                "-vsync",
                "passthrough",
                "-f",
                "framemd5",
                "-"))
            .Split('\n').Where(line => line.StartsWith("0,", StringComparison.Ordinal)).Select(line => line[^32..]),
    ];

    /// <summary>A frame that is none of the clip's counts as lost.</summary>
    public (int Lost, int Repeated) Count(IReadOnlyList<string> hashes)
    {
        var known = hashes.Where(numbers.ContainsKey).Select(hash => numbers[hash]).ToList();
        var half = numbers.Count / 2;
        var skips = known
            .Zip(known.Skip(1), (last, next) => ((next - last - 1 + half + numbers.Count) % numbers.Count) - half)
            .ToList();
        return (Math.Max(hashes.Count - known.Count, skips.Where(skip => skip > 0).Sum()), -skips.Where(skip => skip < 0).Sum());
    }
}
