using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Media.Hls;

/// <summary>
/// A segment's file name says all that is needed to make it. Nothing is remembered between requests, and a name keeps its
/// meaning while footage is added and deleted around it.
/// </summary>
public static partial class SegmentName
{
    private const string RunAndStart = "(?<run>[0-9a-f]{1,12})-(?<start>[0-9]{1,18})";
    private const string AnyTracks = "(v|a(?<rate>[1-9][0-9]{3,4})x(?<channels>[0-9])x(?<config>([0-9a-f]{2}){0,64}))";

    public static string OfMedia(Segment segment, long positionUs, AudioFormat? audio) =>
        $"seg-{segment.Run:x}-{segment.StartUs}-{segment.EndUs}-{positionUs}-{Tracks(audio)}.m4s";

    public static string OfInit(Segment segment, AudioFormat? audio) =>
        $"init-v1-{segment.Run:x}-{segment.StartUs}-{Tracks(audio)}.mp4";

    /// <summary>
    /// Null unless it names footage in <paramref name="folder"/>: who may see one folder may see no other through it.
    /// </summary>
    public static SegmentRequest? Parse(string name, FootageRange folder)
    {
        if (Pattern().Match(name) is not { Success: true, Groups: var parts })
            return null;
        long Number(string part) => long.Parse(parts[part].Value, CultureInfo.InvariantCulture);
        var init = !parts["end"].Success;
        var startUs = Math.Max(Number("start"), folder.StartUs);
        var endUs = Math.Min(init ? startUs + 1 : Number("end"), folder.EndUs);
        return endUs <= startUs ? null : new()
        {
            Range = new() { Camera = folder.Camera, StartUs = startUs, EndUs = endUs },
            Run = Convert.ToInt64(parts["run"].Value, 16),
            PositionUs = init ? 0 : Number("position"),
            Audio = !parts["rate"].Success ? null : new()
            {
                Codec = AudioCodec.Aac,
                SampleRate = (int)Number("rate"),
                Channels = (int)Number("channels"),
                CodecConfig = ByteString.CopyFrom(Convert.FromHexString(parts["config"].Value)),
            },
            Init = init,
        };
    }

    private static string Tracks(AudioFormat? audio) =>
        audio is null ? "v" : $"a{audio.SampleRate}x{audio.Channels}x{Convert.ToHexStringLower(audio.CodecConfig.Span)}";

    [GeneratedRegex(
        $@"^(seg-{RunAndStart}-(?<end>[0-9]{{1,18}})-(?<position>[0-9]{{1,18}})-{AnyTracks}\.m4s" +
        $@"|init-v1-{RunAndStart}-{AnyTracks}\.mp4)\z")]
    private static partial Regex Pattern();
}
