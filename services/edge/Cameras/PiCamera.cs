using System.Text.RegularExpressions;
using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using static System.FormattableString;

namespace Egret.Edge.Cameras;

/// <summary>Reads a Pi camera through rpicam-vid. Its hardware flips and resizes, and gives YCbCr in JPEG's range.</summary>
internal static partial class PiCamera
{
    private const string Program = "rpicam-vid";
    private const int StrideUnit = 32;

    public static CameraStream Open(CameraSettings camera, TimeSpan patience, CancellationToken ct)
    {
        var (layout, facts) = Probe(camera, patience, ct);
        return new(new(Program, [.. Arguments(camera), "--verbose=0"]), layout, 0, facts);
    }

    // With '=', a negative value is not taken for an option.
    public static List<string> Arguments(CameraSettings camera)
    {
        var (width, height) = SizeOf(camera);
        List<string> arguments =
        [
            $"--camera={camera.Source.Reveal()}", "--timeout=0", "--nopreview", "--codec=yuv420", "--flush", "--output=-",
            $"--width={width}", $"--height={height}", Invariant($"--framerate={camera.Framerate}"), .. camera.PiOptions,
        ];
        // A smaller output would otherwise pick another mode of the sensor, with another field of view.
        if (camera is { ResizePercent: < 100, Resolution: { } full })
            arguments.Add($"--mode={full.Width}:{full.Height}");
        if (camera.FlipsColumns)
            arguments.Add("--hflip");
        if (camera.FlipsRows)
            arguments.Add("--vflip");
        return arguments;
    }

    private static (int Width, int Height) SizeOf(CameraSettings camera)
    {
        int Resized(int side) => Math.Max(2, side * camera.ResizePercent / 200 * 2);
        return (Resized(camera.Resolution!.Value.Width), Resized(camera.Resolution.Value.Height));
    }

    /// <summary>
    /// Rows are padded, by how much depends on the board, and the stream does not say. One frame's length tells.
    /// </summary>
    private static (Layout Layout, string Facts) Probe(CameraSettings camera, TimeSpan patience, CancellationToken ct)
    {
        var (width, height) = SizeOf(camera);
        string[] metadata = camera.PrintSettings ? ["--metadata=/dev/stderr", "--metadata-format=txt"] : [];
        using var probe = new CameraProcess(Program, [.. Arguments(camera), "--frames=1", .. metadata]);
        var mostBytes = ((width + 256) * height * 3 / 2) + (1 << 16);
        var block = new byte[1 << 14];
        var bytes = 0;
        while (bytes < mostBytes && probe.Read(block, patience, ct) is > 0 and var count)
            bytes += count;

        var stride = bytes * 2 / 3 / height / StrideUnit * StrideUnit;
        if (stride < width || bytes >= mostBytes)
            throw probe.Failure(bytes == 0 ? "gave no picture" : $"gave {bytes} bytes, which is no frame of {width}×{height}");
        return (
            new(width, height, stride, bytes),
            string.Join(", ", probe.ErrorLines.SelectMany(line => Facts().Matches(line), (_, fact) => fact.Value).Distinct()));
    }

    // picamera's read-only values: the two gains, the exposure, and the sensor's name.
    [GeneratedRegex(@"\b(AnalogueGain|DigitalGain|ExposureTime)=[\d.]+|\b(imx|ov)\d{3,4}(?=@)")]
    private static partial Regex Facts();
}
