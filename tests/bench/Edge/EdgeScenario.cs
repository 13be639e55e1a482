using System.Text.RegularExpressions;

namespace Egret.Bench.Edge;

/// <summary>The published edge node against the same steps in Python and OpenCV, side by side on the same frames.</summary>
internal sealed partial class EdgeScenario : IScenario
{
    private const int Fps = 32;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(4), Span = TimeSpan.FromSeconds(25);

    public string Name => "edge";

    public async Task RunAsync(Report report)
    {
        string[] busy = ["-i", Prerequisite.DemoFootage, "-vf", $"scale=640:480,setpts=N/{Fps}/TB", "-r", $"{Fps}"];
        string[] quiet = [.. await Stage.VisitsAsync([], 4, Fps, "scale=640:480,noise=alls=6:allf=t")];
        string[] raw = ["-pix_fmt", "yuvj420p", "-f", "rawvideo"];
        var people = await Stage.MakeAsync("busy.yuv", [.. busy, .. raw]);
        await Verdicts.CompareAsync(report, people);
        await CompareAsync(report, "Pi camera, busy", people);
        await CompareAsync(report, "Pi camera, quiet", await Stage.MakeAsync("quiet.yuv", [.. quiet, .. raw]));
        await CompareAsync(report, "H.264, busy", await Stage.MakeAsync(
            "busy.mp4", [.. busy, "-c:v", "libx264", "-preset", "veryfast", "-bf", "0", "-g", $"{2 * Fps}"]));
    }

    private static async Task CompareAsync(Report report, string name, string clip)
    {
        using var folder = new TempFolder();
        var port = Loopback.FreePort();
        using var hub = ZmqReceiver.Hub(port);
        var (address, isVideo) = ($"tcp://127.0.0.1:{port}", clip.EndsWith(".mp4", StringComparison.Ordinal));
        var config = folder.Write("imagenode.yaml", $$"""
            node: {name: Egret}
            hub_address: {H1: '{{address}}'}
            cameras:
              P1:
                {{(isVideo ? $"src: {clip}" : $"framerate: {Fps}")}}
                resolution: (640, 480)
                threaded_read: False
                detectors:
                  motion: {min_area: 1.5, send_frames: detected event}
            """);
        var environment = new Dictionary<string, string?>
        {
            ["PATH"] = $"{Repository.PathOf("tests/support/camera")}:{Environment.GetEnvironmentVariable("PATH")}",
            ["CAMERA_CLIP"] = clip,
            ["CAMERA_FRAME_BYTES"] = $"{640 * 480 * 3 / 2}",
        };
        var program = Repository.PathOf($"artifacts/edge/linux-{RuntimeArchitecture()}/egret-edge");
        using var edge = new ChildProcess(program, ["--config", config, "--data", folder.Root], environment);
        string[] video = isVideo ? [clip] : [];
        using var python = new ChildProcess(
            Repository.PathOf("artifacts/python-edge/bin/python"),
            [Repository.PathOf("tests/bench/Edge/baseline.py"), address, $"{Fps}", .. video],
            environment);
        await hub.FirstAsync(message => message.Text.StartsWith("Python|motion", StringComparison.Ordinal));
        await Task.Delay(WarmUp);

        var cpu = await ProcessTree.CpuMsPerSecondAsync(Span, [edge.Id], [python.Id]);
        double[] memory = [ProcessTree.MemoryMb(edge.Id), ProcessTree.MemoryMb(python.Id)];
        var frames = await Task.WhenAll(FramesAsync(edge), FramesAsync(python));
        int Events(string node) =>
            hub.Messages.Count(message => message.Text.StartsWith($"{node}|motion", StringComparison.Ordinal));

        void Ratio(string figure, double[] sides, double target) => report.Figure(
            $"{name}: {figure}",
            $"{sides[0]:0.0} against {sides[1]:0.0}: {sides[0] / sides[1]:0.00}×",
            $"≤ {target}×",
            sides[0] <= target * sides[1]);
        Ratio("CPU ms a second", cpu, 0.5);
        Ratio("memory, MB", memory, 0.6);
        report.Figure(
            $"{name}: frames, and changes of state",
            $"{frames[0]} and {Events("Egret")} against {frames[1]} and {Events("Python")}");
    }

    private static string RuntimeArchitecture() =>
        $"{System.Runtime.InteropServices.RuntimeInformation.OSArchitecture}".ToLowerInvariant();

    private static async Task<string> FramesAsync(ChildProcess node)
    {
        node.Send(Signal.Term);
        await node.WaitForExitAsync();
        return Looked().Match(node.Log) is { Success: true } match
            ? match.Groups[1].Value
            : throw new InvalidOperationException(node.Log);
    }

    [GeneratedRegex(@"Looked at (\d+) frames")]
    private static partial Regex Looked();
}
