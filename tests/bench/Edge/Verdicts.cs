using System.Globalization;
using Egret.Edge.Detectors;
using Egret.Edge.Pictures;
using Egret.Edge.Settings;

namespace Egret.Bench.Edge;

/// <summary>Whether the edge node's motion settings mean what they do in OpenCV, frame by frame.</summary>
internal static class Verdicts
{
    private static readonly Layout Frames = Layout.Packed(640, 480);

    public static async Task CompareAsync(Report report, string clip)
    {
        foreach (var kernel in (int[])[7, 15, 21])
        {
            var printed = await ChildProcess.RunAsync(
                Repository.PathOf(
                    "artifacts/python-edge/bin/python"), Repository.PathOf("tests/bench/Edge/areas.py"), clip, $"{kernel}");
            var theirs = printed.Trim().Split('\n').Select(line => double.Parse(line, CultureInfo.InvariantCulture)).ToList();
            var pairs = LargestAreas(clip, kernel).Zip(theirs).ToList();

            // At the median, half the frames are moving and the most are close to the line.
            var least = Report.Percentile(theirs, 0.5);
            var same = pairs.Count(pair => pair.First >= least == pair.Second >= least);
            var gap = Report.Percentile(pairs.Select(pair => Math.Abs(pair.First - pair.Second) / Math.Max(1, pair.Second)), 0.5);
            report.Figure(
                $"Kernel {kernel}: frames with OpenCV's verdict", $"{same} of {pairs.Count}; areas differ by a median {gap:P1}");
        }
    }

    private static IEnumerable<double> LargestAreas(string clip, int kernel)
    {
        var node = NodeFile.Parse($$"""
            node: {name: Egret, publish: 1}
            cameras:
              P1:
                detectors:
                  motion: {blur_kernel_size: {{kernel}} }
            """).Settings!;
        var detector = new RoiMotionDetector((MotionDetectorSettings)node.Cameras[0].Detectors[0], Frames.Whole);
        var picture = new Picture(Frames);
        using var file = File.OpenRead(clip);
        while (file.ReadAtLeast(picture.Bytes, Frames.Bytes, throwOnEndOfStream: false) == Frames.Bytes)
        {
            detector.Look(picture.Luma(Frames.Whole));
            yield return detector.Found.LargestArea;
        }
    }
}
