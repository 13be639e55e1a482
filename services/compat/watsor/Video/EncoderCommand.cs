using System.Globalization;
using Egret.Config;
using Egret.Contracts;

namespace Egret.Watsor.Video;

/// <summary>Completes the user's arguments to a command line that reads raw frames from standard input.</summary>
internal sealed class EncoderCommand
{
    private static readonly string[] UsualOutput = ["-c:v", "libx264", "-preset", "veryfast", "-pix_fmt", "yuv420p"];

    private readonly List<string> input;
    private readonly List<string> output;

    public EncoderCommand(WatsorOutputs settings)
    {
        var words = settings.Encoder.Count > 0 ? settings.Encoder.ToList() : [.. UsualOutput];
        var split = words.IndexOf("-i");
        (input, output) = (words[..Math.Max(split, 0)], words[(split + 1)..]);
        Target = settings.Output?.Reveal().Trim() is { Length: > 0 } target ? target : null;
        Folder = settings.Folder ?? ".";
        Fps = StatedRate() ?? settings.Fps;
    }

    /// <summary>The file or URL; null for standard output.</summary>
    public string? Target { get; }

    public string Folder { get; }

    /// <summary>The rate that ffmpeg takes its input for, and so the rate at which it must be fed.</summary>
    public double Fps { get; }

    /// <summary>It costs too little to be worth making it wait for other work.</summary>
    public bool IsCheap { get; private init; }

    public bool Overwrites => input.Contains("-y") || output.Contains("-y");

    /// <summary>JPEG's colours are BT.601's, in full range.</summary>
    public static EncoderCommand ForJpegs(RawFrame first) => new(new()
    {
        Encoder =
        [
            "-f", "mjpeg", "-threads", "1", "-filter_threads", "1", "-q:v", "4", "-huffman", "default", "-pix_fmt", "yuvj420p",
            "-vf", $"scale=in_color_matrix={(first.Bt709 ? "bt709" : "bt601")}:out_color_matrix=bt601:out_range=pc",
        ],
    })
    { IsCheap = true };

    public List<string> Arguments(RawFrame first) =>
    [
        "-hide_banner", "-nostdin", "-nostats", "-v", "error", "-y", .. input.Where(word => word != "-n"),
        // These come last, so that they hold whatever was written.
        "-f", "rawvideo", "-pix_fmt", "yuv420p", "-framerate", Fps.ToString(CultureInfo.InvariantCulture),
        "-s", $"{first.Width}x{first.Height}", "-colorspace", first.Bt709 ? "bt709" : "smpte170m",
        "-probesize", "32", "-i", "pipe:0",
        // These come first, so that what was written holds.
        .. Target is null ? ForViewers() : [],
        .. output.Where(word => word != "-n"),
        Target is null ? "pipe:1" : Target.StartsWith('-') ? $"./{Target}" : Target,
    ];

    // A viewer who joins sees nothing until a keyframe, and x264 by itself holds back several seconds of frames.
    private string[] ForViewers() =>
    [
        "-f", "mpegts", "-flush_packets", "1", "-force_key_frames", "expr:gte(t,n_forced*2)",
        .. output.Exists(word => word is "libx264" or "libx265") ? ["-tune", "zerolatency"] : (string[])[],
    ];

    private double? StatedRate()
    {
        var at = input.FindLastIndex(word => word is "-r" or "-framerate");
        var parts = (at < 0 ? null : input.ElementAtOrDefault(at + 1))?.Split('/')
            .Select(part => double.TryParse(part, CultureInfo.InvariantCulture, out var number) ? number : 0).ToArray();
        var fps = parts switch { [var rate] => rate, [var frames, var seconds] => frames / seconds, _ => 0 };
        return fps is >= 0.01 and <= 240 ? fps : null;
    }
}
