using System.Globalization;
using System.Text;
using Egret.Edge.Pictures;
using Egret.Edge.Settings;
using static System.FormattableString;

namespace Egret.Edge.Cameras;

/// <summary>Reads a webcam, a file or a stream through ffmpeg, as YUV4MPEG, whose first line gives the size.</summary>
internal static class FfmpegCamera
{
    private const int LongestFirstLine = 512;

    public static CameraStream Open(CameraSettings camera, TimeSpan patience, CancellationToken ct)
    {
        var process = new CameraProcess("ffmpeg", Arguments(camera));
        try
        {
            var words = ReadFirstLine(process, patience, ct);
            return new(process, LayoutOf(words), "FRAME\n".Length) { HasVideoRange = !words.Contains("XCOLORRANGE=FULL") };
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    public static List<string> Arguments(CameraSettings camera)
    {
        var source = camera.Source.Reveal();
        string[] input = camera switch
        {
            { Kind: CameraKind.Webcam, Resolution: { } size } =>
            [
                "-f", "v4l2", "-video_size", $"{size.Width}x{size.Height}", "-framerate", Invariant($"{camera.Framerate}"),
                "-i", source,
            ],
            { Kind: CameraKind.File } => ["-re", "-stream_loop", "-1", "-i", $"file:{source}"],
            _ when source.StartsWith("rtsp", StringComparison.Ordinal) => ["-rtsp_transport", "tcp", "-i", source],
            _ => ["-i", source],
        };
        return
        [
            "-nostdin", "-v", "error", "-threads", "1", "-filter_threads", "1", .. input,
            "-map", "0:v:0", "-vf", string.Join(',', Filters(camera)), "-vsync", "passthrough",
            "-threads", "1", "-f", "yuv4mpegpipe", "pipe:1",
        ];
    }

    private static IEnumerable<string> Filters(CameraSettings camera)
    {
        // A webcam gives the nearest size and rate that it has.
        var converts = camera.Kind != CameraKind.Webcam;
        if (converts && camera.Framerate is { } rate)
            yield return Invariant($"fps={rate}");
        var (width, height) = converts && camera.Resolution is { } size ? ($"{size.Width}", $"{size.Height}") : ("iw", "ih");
        string Resized(string side) => $"'max(2,trunc({side}*{camera.ResizePercent}/200)*2)'";
        yield return $"scale={Resized(width)}:{Resized(height)}:flags=area";
        yield return "format=yuv420p|yuvj420p";
        if (camera.FlipsColumns)
            yield return "hflip";
        if (camera.FlipsRows)
            yield return "vflip";
    }

    private static string[] ReadFirstLine(CameraProcess process, TimeSpan patience, CancellationToken ct)
    {
        Span<byte> line = stackalloc byte[LongestFirstLine];
        var length = 0;
        do
            process.Fill(line.Slice(length, 1), patience, ct);
        while (line[length] != '\n' && ++length < line.Length);

        return Encoding.ASCII.GetString(line[..length]).Split(' ');
    }

    private static Layout LayoutOf(string[] words)
    {
        int Side(char tag) =>
            int.TryParse(Array.Find(words, word => word.StartsWith(tag))?[1..], CultureInfo.InvariantCulture, out var side)
                && side is >= 2 and <= CameraSettings.MostSide
                ? side
                : throw new EdgeException($"A side is over {CameraSettings.MostSide} pixels. Set a smaller resolution.");
        return Layout.Packed(Side('W'), Side('H'));
    }
}
