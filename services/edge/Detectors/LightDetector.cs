using System.Numerics;
using System.Runtime.InteropServices;
using Egret.Edge.Settings;
using Egret.Vision;

namespace Egret.Edge.Detectors;

internal sealed class LightDetector(LightDetectorSettings settings) : IStateDetector
{
    private bool lastLighted;
    private int run;

    public string Type => "light";

    public string? State { get; private set; }

    public bool WantsPictures => true;

    public IReadOnlyList<TestImage> TestImages { get; private set; } = [];

    public void Look(BytePlane roi)
    {
        var (sum, bright) = Measure(roi, settings.Threshold);
        var pixels = roi.Width * roi.Height;
        var mean = sum / pixels;
        var lighted = settings.Percent is { } percent ? bright * 100.0 >= percent * pixels : mean > settings.Threshold;
        (run, lastLighted) = (lighted == lastLighted ? Math.Min(run + 1, settings.MinFrames) : 1, lighted);
        var seen = lighted ? "lighted" : "dark";
        if (run == settings.MinFrames)
            State = seen;
        if (settings.SendsTestImages)
        {
            TestImages =
            [
                TestImage.Of("Grayscale", roi),
                TestImage.Showing("State", seen),
                TestImage.Showing("Mean Pixel Value", $"{mean}"),
            ];
        }
    }

    private static (long Sum, long Bright) Measure(BytePlane roi, byte threshold)
    {
        static Vector<uint> Fold(Vector<byte> bytes)
        {
            var pairs = Vector.AsVectorUInt16(bytes);
            var quads = Vector.AsVectorUInt32((pairs & new Vector<ushort>(0xFF)) + (pairs >> 8));
            return (quads & new Vector<uint>(0xFFFF)) + (quads >> 16);
        }

        long sum = 0, bright = 0;
        for (var y = 0; y < roi.Height; y++)
        {
            var row = roi.Row(y);
            Vector<uint> sums = default, counts = default;
            foreach (var pixels in MemoryMarshal.Cast<byte, Vector<byte>>(row))
            {
                sums += Fold(pixels);
                counts += Fold(Vector.GreaterThanOrEqual(pixels, new(threshold)) & Vector<byte>.One);
            }

            (sum, bright) = (sum + Vector.Sum(sums), bright + Vector.Sum(counts));
            foreach (var pixel in row[^(row.Length % Vector<byte>.Count)..])
                (sum, bright) = (sum + pixel, bright + (pixel >= threshold ? 1 : 0));
        }

        return (sum, bright);
    }
}
