using System.Globalization;
using Egret.Media.Rtsp;

namespace Egret.Recorder.Inputs.Rtsp;

/// <summary>One media section of a session description (RFC 8866), with its first payload type.</summary>
/// <param name="Encoding">In upper case.</param>
/// <param name="IsBackchannel">Probably for sound that goes to the camera's speaker.</param>
internal sealed record SdpTrack(
    string Kind, int PayloadType, string Encoding, int ClockRate, int Channels, string? Control, string? Options,
    bool IsBackchannel)
{
    /// <summary>Lines that cannot be read are skipped: few cameras write a valid description.</summary>
    public static (string? Control, List<SdpTrack> Tracks) Parse(string description)
    {
        List<List<string>> sections = [[]];
        foreach (var line in description.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.StartsWith("m=", StringComparison.Ordinal))
                sections.Add([]);
            sections[^1].Add(line);
        }

        return (Attribute(sections[0], "control:"), [.. sections.Skip(1).Select(Read)]);
    }

    public string? Option(string name) => RtspMessage.Parameter(Options, name);

    public int NumericOption(string name) => Number(Option(name)) ?? 0;

    private static SdpTrack Read(List<string> lines)
    {
        var media = lines[0][2..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var type = Number(media.ElementAtOrDefault(3)) ?? -1;
        var map = (Attribute(lines, $"rtpmap:{type} ") ?? StaticType(type)).Split('/');
        return new(
            media.FirstOrDefault() ?? "",
            type,
            map[0].ToUpperInvariant(),
            Number(map.ElementAtOrDefault(1)) is >= 1000 and <= 1_000_000 and var rate ? rate : 90_000,
            Math.Clamp(Number(map.ElementAtOrDefault(2)) ?? 1, 1, 8),
            Attribute(lines, "control:"),
            Attribute(lines, $"fmtp:{type} "),
            lines.Contains("a=sendonly"));
    }

    // RFC 3551, section 6.
    private static string StaticType(int type) => type switch
    {
        0 => "PCMU/8000",
        2 => "G726-32/8000",
        8 => "PCMA/8000",
        9 => "G722/8000",
        10 => "L16/44100/2",
        11 => "L16/44100",
        14 => "MPA",
        26 => "JPEG",
        _ => "unknown",
    };

    private static string? Attribute(List<string> lines, string name) =>
        lines.Find(line => line.StartsWith($"a={name}", StringComparison.OrdinalIgnoreCase))?[(name.Length + 2)..].Trim();

    private static int? Number(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;
}
