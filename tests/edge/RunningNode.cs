namespace Egret.Edge.Tests;

/// <summary>
/// The real program, with a stand-in for a Pi camera of 96×64 whose rows are padded to 128. It shows a red scene that is
/// dark for ten frames and bright for ten, in turn.
/// </summary>
internal sealed class RunningNode : IDisposable
{
    public const int Width = 96, Height = 64;

    public const string LightCamera = """
        cameras:
          P1:
            viewname: loft
            resolution: (96, 64)
            framerate: 40
            threaded_read: False
            detectors:
              light:
                ROI: (25,25),(75,75)
                draw_roi: ((255,0,0),4)
                roi_name: Hay
                log_roi_name: True
                send_frames: detected event
                send_count: 3
        """;

    private const int Stride = 128, FrameBytes = Stride * Height * 3 / 2;

    public RunningNode(string yaml)
    {
        SlowAttribute.Require("a node whose camera plays in real time");
        Folder.Write("imagenode.yaml", yaml);
        File.WriteAllBytes(
            Folder.PathOf("clip.yuv"), [.. Enumerable.Range(0, 20).SelectMany(number => Frame(number < 10 ? 40 : 150))]);
        Process = Start();
    }

    public TempFolder Folder { get; } = new();

    public ChildProcess Process { get; private set; }

    public string[] Spooled =>
        Directory.Exists(Folder.PathOf("spool")) ? Directory.GetFiles(Folder.PathOf("spool"), "*.msg") : [];

    public static string Hubs(params int[] ports) =>
        "hub_address:\n" + string.Concat(ports.Select((port, index) => $"  H{index + 1}: tcp://127.0.0.1:{port}\n"));

    public Task LogsAsync(string text) => Eventually.TrueAsync(() =>
        Process.Log.Contains(text, StringComparison.Ordinal)
            || (Process.HasExited ? throw new InvalidOperationException(Process.Log) : false));

    public void KillAndStartAgain()
    {
        Process.Dispose();
        Process = Start();
    }

    public void Dispose()
    {
        Process.Dispose();
        Folder.Dispose();
    }

    // The padding is white, so that it would show if it were taken for part of the picture.
    private static IEnumerable<byte> Frame(int luma) =>
        Enumerable.Range(0, Stride * Height).Select(at => (byte)(at % Stride < Width ? luma : 255))
            .Concat(Enumerable.Repeat((byte)128, Stride * Height / 4))
            .Concat(Enumerable.Repeat((byte)178, Stride * Height / 4));

    private ChildProcess Start() => new(
        Repository.Edge,
        ["--config", Folder.PathOf("imagenode.yaml"), "--data", Folder.Root],
        new Dictionary<string, string?>
        {
            ["PATH"] = $"{Repository.PathOf("tests/support/camera")}:{Environment.GetEnvironmentVariable("PATH")}",
            ["CAMERA_CLIP"] = Folder.PathOf("clip.yuv"),
            ["CAMERA_FRAME_BYTES"] = $"{FrameBytes}",
        });
}
