using System.Globalization;
using Egret.Config.Yaml;
using Egret.ImageZmq;

namespace Egret.Edge.Settings;

/// <summary>A ZeroMQ address, and where it was written.</summary>
/// <param name="PublicKey">The CURVE key of the side that listens, if the link is encrypted.</param>
internal sealed record Address(string Url, Place Place, string? PublicKey = null);

/// <summary>The kinds of value that several sections have.</summary>
internal static class Values
{
    // A node's name and a view's go into one field, with a space between.
    private const int LongestName = (ImageZmqProtocol.MaxNameLength - 1) / 2;

    /// <summary>Text that becomes a field of a message.</summary>
    public static string? Name(this Section section, string key) => section.Parsed(
        key,
        $"at most {LongestName} characters, with no '|' and no line break",
        text => text.Length <= LongestName && !text.Any(letter => letter == '|' || char.IsControl(letter)) ? text : null);

    public static Address? Peer(this Section section, string key) => section.Parsed(
        key, "an address such as tcp://192.168.1.20:5555", text => Greeting.IsAddress(text) ? Tidy(text, section, key) : null);

    /// <summary>A port on every interface, or a whole address.</summary>
    public static Address? Listener(this Section section, string key) => section.Parsed(
        key,
        "a port, or an address such as tcp://127.0.0.1:5567",
        text => (int.TryParse(text, CultureInfo.InvariantCulture, out var port) ? $"tcp://*:{port}" : text) is var url
            && Greeting.IsAddress(url.Replace("//*:", "//0.0.0.0:", StringComparison.Ordinal)) ? Tidy(url, section, key) : null);

    public static string? CurveKey(this Section section, string key) => section.Parsed(
        key, "a CURVE key of 40 characters, in single quotes", text => Curve.IsKey(text) ? text : null, secret: true);

    public static bool SendsRaw(this Section section, bool usual) =>
        section.Choice("send_type", usual ? "image" : "jpg", "jpg", "image") == "image";

    public static SendFrames SendFrames(this Section section, SendFrames usual)
    {
        string[] words = ["none", "detected event", "continuous", "event", "false"];
        return section.Choice("send_frames", words[(int)usual], words) switch
        {
            "continuous" => Settings.SendFrames.Continuous,
            "detected event" or "event" => Settings.SendFrames.OnEvent,
            _ => Settings.SendFrames.None,
        };
    }

    private static Address Tidy(string url, Section section, string key) =>
        new(url.TrimEnd('/').ToLowerInvariant(), section.PlaceOf(key));
}
