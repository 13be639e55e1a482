using Egret.Vision;

namespace Egret.Detector.Tests;

/// <summary>The first frame of the demo footage.</summary>
internal static class Footage
{
    private static readonly Lazy<Task<string>> First =
        new(() => Stage.MakeAsync("first-frame.jpg", ["-i", Prerequisite.DemoFootage, "-frames:v", "1", "-q:v", "2"]));

    /// <summary>Model-labelled: the walker in the middle.</summary>
    public static Rect Walker { get; } = new Rect(500, 157, 530, 235).Scale(1 / 768f, 1 / 576f);

    public static Task<string> PathAsync() => First.Value;

    public static async Task<byte[]> JpegAsync() => await File.ReadAllBytesAsync(await PathAsync());
}
