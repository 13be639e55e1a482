using System.Text.RegularExpressions;

namespace Egret.Decoder.Video;

/// <summary>Fits <c>hwaccel_args</c> to a stream.</summary>
internal static partial class HardwareArguments
{
    /// <param name="codec">ffmpeg's name for the stream's codec.</param>
    /// <returns>
    /// The arguments before the input, and the filters that fetch a frame from the device, each with its comma.
    /// </returns>
    public static (List<string> Decoding, string Download) For(IReadOnlyList<string> written, string codec)
    {
        // The last decoder named wins. A preset for all cameras names one codec, and not every camera sends that.
        List<string> words =
        [
            "-c:v", codec,
            .. written.Select(word => DecoderOption().IsMatch(word) ? "-c:v" : CodecOfDecoder().Replace(word, codec)),
        ];
        switch (words.SkipWhile(word => word != "-hwaccel").ElementAtOrDefault(1))
        {
            // Left on the device, the frames that are skipped are never copied. And when the device refuses a stream,
            // fetching fails, where ffmpeg would otherwise go on in software with nobody told.
            case "vaapi":
                // Cameras call their streams Baseline, which no driver offers, though they use nothing that it lacks.
                return (
                    ["-hwaccel_flags", "allow_profile_mismatch", .. words, "-hwaccel_output_format", "vaapi"],
                    "hwdownload,format=nv12,");
            case "cuda" or "nvdec" or "cuvid":
                return ([.. words, "-hwaccel_output_format", "cuda"], "hwdownload,format=nv12,");
            case "qsv":
                return ([.. words, "-c:v", $"{codec}_qsv", "-hwaccel_output_format", "qsv"], "hwdownload,format=nv12,");
            default:
                return (words, "");
        }
    }

    // Frigate's presets for the Raspberry Pi say -c:v:1, a stream that is not there.
    [GeneratedRegex(@"^-(c|codec):v:\d$")]
    private static partial Regex DecoderOption();

    [GeneratedRegex("^(h264|hevc|mjpeg)(?=_[a-z0-9]+$)")]
    private static partial Regex CodecOfDecoder();
}
