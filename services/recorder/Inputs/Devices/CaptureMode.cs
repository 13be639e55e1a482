using System.Globalization;
using System.Text.RegularExpressions;

namespace Egret.Recorder.Inputs.Devices;

/// <summary>One way in which a capture device can send its picture.</summary>
/// <param name="Format">As ffmpeg's <c>-input_format</c> takes it.</param>
/// <param name="Size">Null for a device that takes any size within a range.</param>
internal sealed partial record CaptureMode(string Format, (int Width, int Height)? Size)
{
    // Raw frames any larger come at a few a second over USB 2.
    private const int MostRawPixels = 640 * 480;

    /// <summary>Whether Egret stores it as it comes. MJPEG would fill a disk ten times as fast as H.264 does.</summary>
    public bool IsCompact => Format is "h264" or "hevc";

    private int Pixels => Size is var (width, height) ? width * height : 0;

    /// <summary>From what <c>ffmpeg -f v4l2 -list_formats all</c> prints.</summary>
    public static List<CaptureMode> Parse(IEnumerable<string> listing) =>
    [
        .. listing.Select(line => Line().Match(line))
            .Where(line => line.Success && line.Groups["format"].Value != "Unsupported")
            .SelectMany(line => line.Groups["size"].Captures.Select(size => ParseSize(size.Value)).DefaultIfEmpty()
                .Select(size => new CaptureMode(line.Groups["format"].Value, size))),
    ];

    public static (int Width, int Height)? ParseSize(string? text) => text?.Split('x') is [var across, var down]
        && ushort.TryParse(across, CultureInfo.InvariantCulture, out var width)
        && ushort.TryParse(down, CultureInfo.InvariantCulture, out var height)
            ? (width, height)
            : null;

    /// <summary>
    /// The wanted size if the device has it, else the largest that is cheap to store; then the cheapest format.
    /// </summary>
    public static CaptureMode? Choose(IEnumerable<CaptureMode> modes, (int Width, int Height)? wanted) => modes
        .Select(mode => mode with { Size = mode.Size ?? wanted })
        .OrderByDescending(mode => wanted is not null && mode.Size == wanted)
        .ThenByDescending(mode => mode.IsCompact)
        .ThenByDescending(mode => mode.IsCompact || mode.Format == "mjpeg" || mode.Pixels <= MostRawPixels)
        .ThenByDescending(mode => mode.Pixels <= (mode.IsCompact ? 1920 * 1080 : 1280 * 720) ? mode.Pixels : -mode.Pixels)
        .ThenBy(mode => mode.Format == "mjpeg")
        .FirstOrDefault();

    [GeneratedRegex(@"(?:Raw|Compressed) *: +(?<format>\w+) : .* :(?: (?<size>\d+x\d+)| .*)*$")]
    private static partial Regex Line();
}
