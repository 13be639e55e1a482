using Egret.Media.Transcoding;

namespace Egret.TranscodeProxy;

/// <summary>The limits of the video that is made.</summary>
/// <param name="RateIsCeiling">Whether quality is held constant below the rate, rather than the rate itself.</param>
internal sealed record Rendition(int MaxWidth, int MaxHeight, int BitsPerSecond, bool RateIsCeiling = false)
{
    public const int LowestOnRequest = 144;
    public const int HighestOnRequest = 1080;

    private const double FullHdBitsPerSecond = 5e6;

    /// <summary>What a player gets that asks for a height: a 16:9 frame, and the bits that go with its area.</summary>
    public Rendition UpTo(int? height) => height is not { } lines
        ? this
        : new(lines * 16 / 9, lines, Math.Max(BitsPerSecond, (int)(FullHdBitsPerSecond * Math.Pow(lines / 1080.0, 2))), true);

    public string[] ToArguments() =>
    [
        .. H264Output.Within(MaxWidth, MaxHeight),
        .. RateIsCeiling ? (string[])["-preset", "superfast", "-crf", "24"] : ["-preset", "veryfast", "-b:v", $"{BitsPerSecond}"],
        "-maxrate", $"{BitsPerSecond}", "-bufsize", $"{2 * BitsPerSecond}",
    ];
}
