using System.Globalization;
using System.Text;
using Egret.Contracts;
using Egret.Media.Mp4;

namespace Egret.Media.Hls;

/// <summary>
/// HLS playlists (RFC 8216). Every URI carries the request's query, in which Home Assistant keeps its signature.
/// </summary>
public static class Playlists
{
    public const string ContentType = "application/vnd.apple.mpegurl";

    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    public static string Master(SegmentList list, string query)
    {
        var largest = list.Formats.MaxBy(format => format.Width * format.Height)!;
        var codecs = CodecString.Of(new(largest) { Audio = SoundOf(list) });
        var peak = list.Segments.Max(segment => segment.SizeBytes * 8 / Math.Max(1, Seconds(segment)));
        return "#EXTM3U\n#EXT-X-VERSION:7\n#EXT-X-INDEPENDENT-SEGMENTS\n" +
            $"#EXT-X-STREAM-INF:BANDWIDTH={(long)peak + 1},RESOLUTION={largest.Width}x{largest.Height},CODECS=\"{codecs}\"\n" +
            $"index-v1.m3u8{Quotable(query)}\n";
    }

    /// <param name="growing">Whether a player is to come back for more. The list may then be empty.</param>
    public static string Media(SegmentList list, long startUs, string query, bool growing = false)
    {
        query = Quotable(query);
        // The target may not change between one reading and the next.
        var target = Math.Ceiling(list.Segments.Select(Seconds).Append(growing ? 6 : 1).Max());
        var text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:7\n")
            .Append(Plain, $"#EXT-X-PLAYLIST-TYPE:{(growing ? "EVENT" : "VOD")}\n#EXT-X-INDEPENDENT-SEGMENTS\n")
            .Append(Plain, $"#EXT-X-TARGETDURATION:{target}\n#EXT-X-MEDIA-SEQUENCE:0\n");
        var leadUs = Math.Max(0, startUs - list.Segments.FirstOrDefault()?.StartUs ?? 0);
        if (leadUs > 0 || growing)
            text.Append(Plain, $"#EXT-X-START:TIME-OFFSET={Microseconds.ToSeconds(leadUs):0.000},PRECISE=YES\n");

        var (audio, positionUs) = (SoundOf(list), 0L);
        Segment? previous = null;
        foreach (var segment in list.Segments)
        {
            var unbroken = previous?.Run == segment.Run && previous.EndUs == segment.StartUs;
            if (!unbroken && previous is not null)
                text.Append("#EXT-X-DISCONTINUITY\n");
            if (previous?.Format != segment.Format)
                text.Append(Plain, $"#EXT-X-MAP:URI=\"{SegmentName.OfInit(segment, audio)}{query}\"\n");
            if (!unbroken)
            {
                text.Append(
                    Plain, $"#EXT-X-PROGRAM-DATE-TIME:{Microseconds.ToUtc(segment.StartUs):yyyy-MM-dd'T'HH:mm:ss.fff'Z'}\n");
            }

            text.Append(
                Plain, $"#EXTINF:{Seconds(segment):0.000000},\n{SegmentName.OfMedia(segment, positionUs, audio)}{query}\n");
            (previous, positionUs) = (segment, positionUs + segment.EndUs - segment.StartUs);
        }

        return text.Append(growing ? "" : "#EXT-X-ENDLIST\n").ToString();
    }

    // A browser stops playing when a track comes or goes, so one kind of sound runs throughout, silent where it must be.
    private static AudioFormat? SoundOf(SegmentList list) => list.Segments
        .Select(segment => list.Formats[segment.Format].Audio).OfType<AudioFormat>()
        .CountBy(audio => audio).OrderByDescending(kind => kind.Value).Select(kind => kind.Key)
        .FirstOrDefault(audio => Silence.CanMake(audio) || list.Formats.All(format => audio.Equals(format.Audio)));

    private static double Seconds(Segment segment) => Microseconds.ToSeconds(segment.EndUs - segment.StartUs);

    private static string Quotable(string query) => query.Replace("\"", "%22", StringComparison.Ordinal);
}
