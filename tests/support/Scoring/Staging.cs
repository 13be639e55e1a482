using static System.FormattableString;

namespace Egret.Testing.Scoring;

/// <summary>One way to stage visits: cutouts cross a real, empty scene of 768×432 in turn, from alternate sides.</summary>
/// <param name="Side">Of a square with a cutout's area, in pixels.</param>
/// <param name="Seconds">To cross the view.</param>
public sealed record Staging(string Name, int Side, double Seconds)
{
    private const int Width = 768, Height = 432, Fps = 10;
    private const double GapSeconds = 3.3;

    public static IReadOnlyList<Staging> All { get; } =
    [
        new("near", 170, 4) { Codec = ["-c:v", "libx264", "-preset", "veryfast", "-threads", "1", "-g", "40"] },
        new("far", 42, 7),
        new("fast", 90, 1.6) { OnAsphalt = true },
        new("night", 90, 4.5)
        {
            Filters = "hue=s=0,lutyuv=y='16+(val-16)*0.6',noise=c0s=10:c0f=t",
            Codec = [.. Stage.CameraCodec, "-b:v", "1M", "-minrate", "1M", "-maxrate", "1M", "-bufsize", "500k"],
        },
        new("pausing", 110, 4)
        {
            OnAsphalt = true,
            PauseSeconds = 4,
            Codec = ["-c:v", "libx265", "-preset", "ultrafast", "-x265-params", "log-level=none:keyint=30:pools=none"],
        },
    ];

    public bool OnAsphalt { get; init; }

    /// <summary>For which each stands still halfway.</summary>
    public double PauseSeconds { get; init; }

    public string Filters { get; init; } = "noise=alls=3:allf=t";

    public IReadOnlyList<string> Codec { get; init; } = Stage.CameraCodec;

    public async Task<LabelledClip> MakeAsync(IEnumerable<Cutout> cast)
    {
        var scene = OnAsphalt
            ? await Stage.MakeAsync("asphalt.png", ["-i", RealClips.Footage("car-detection.mp4"), "-frames:v", "1"])
            : await Stage.MakeAsync("lawn.png", ["-i", await Stage.EmptyAsync(), "-vf", $"crop={Width}:{Height}:0:110"]);
        List<string> inputs = ["-framerate", $"{Fps}", "-i", scene];
        List<LabelledVisit> visits = [];
        var (graph, start, half) = ("[0]format=yuv420p,loop=-1:1[scene0];", GapSeconds, Seconds / 2);
        foreach (var (index, cutout) in cast.Index())
        {
            var (picture, width, height) = await cutout.DrawAsync(Side);
            var (fromX, toX) = index % 2 == 0 ? (-width / 2.0, Width + (width / 2.0)) : (Width + (width / 2.0), -width / 2.0);
            var (fromY, toY) = (Height * (0.45 + (index % 3 * 0.12)), Height * (0.7 - (index % 4 * 0.08)));
            var end = start + Seconds + PauseSeconds;
            var done = Invariant($"(min(t-{start},{half})+max(0,t-{start + half + PauseSeconds}))/{Seconds}");
            inputs.AddRange(["-i", picture]);
            graph += Invariant($"[scene{index}][{index + 1}]overlay=x='{fromX - (width / 2)}+({toX - fromX})*{done}':")
                + Invariant($"y='{fromY - (height / 2)}+({toY - fromY})*{done}+{Side / 40.0}*sin(40*{done})':")
                + Invariant($"enable='between(t,{start},{end})'[scene{index + 1}];");
            visits.Add(new(cutout.Part, cutout.Label,
            [
                .. Enumerable.Range(1, 39).Select(step => step / 40.0).Select(share => (
                    start + (share * Seconds) + (share > 0.5 ? PauseSeconds : 0),
                    double.Lerp(fromX, toX, share),
                    double.Lerp(fromY, toY, share))),
            ]));
            start = end + GapSeconds;
        }

        var video = await Stage.MakeAsync(
            $"{Name}.mkv",
            [.. inputs, "-filter_complex", $"{graph}[scene{visits.Count}]{Filters}", "-t", Invariant($"{start}"), .. Codec]);
        return new(Name, video, Fps, visits);
    }
}
