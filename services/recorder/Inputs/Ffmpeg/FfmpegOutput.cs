namespace Egret.Recorder.Inputs.Ffmpeg;

internal enum VideoHandling
{
    Copy,

    /// <summary>To H.264 with no visible loss, for analysis.</summary>
    EncodeFaithfully,

    /// <summary>To H.264 at little cost, for a camera.</summary>
    EncodeLive,
}

/// <summary>In the order tried.</summary>
internal enum AudioHandling
{
    Copy,
    Encode,
    Drop,
}

/// <summary>The arguments that make ffmpeg write its input's video and sound to a pipe, for <see cref="NutReader"/>.</summary>
internal static class FfmpegOutput
{
    /// <param name="filter">For video that is encoded.</param>
    public static string[] Arguments(VideoHandling video, AudioHandling audio, string? filter = null) =>
    [
        "-map", "0:V:0", .. Video(video, filter), .. Audio(audio), "-map_metadata", "-1", "-map_chapters", "-1",
        // Video never waits long for sound, and no index grows in ffmpeg's memory.
        "-max_interleave_delta", "200000", "-write_index", "0", "-flush_packets", "1", "-f", "nut", "pipe:1",
    ];

    private static string[] Video(VideoHandling handling, string? filter) => handling switch
    {
        VideoHandling.Copy => ["-c:v", "copy"],
        VideoHandling.EncodeFaithfully => [.. H264(filter), "-preset", "superfast", "-crf", "14"],
        _ => [.. H264(filter), "-preset", "superfast", "-crf", "21", "-tune", "zerolatency", "-threads", "2"],
    };

    private static string[] H264(string? filter) =>
    [
        "-c:v", "libx264", "-bf", "0", "-pix_fmt", "yuv420p", "-vf", $"{filter ?? "null"},crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0",
        "-enc_time_base", "1:90000", "-force_key_frames", "expr:gte(t,n_forced*2-0.001)",
    ];

    private static string[] Audio(AudioHandling handling) => handling switch
    {
        AudioHandling.Copy => ["-map", "0:a:0?", "-c:a", "copy"],
        AudioHandling.Encode =>
            ["-map", "0:a:0?", "-c:a", "aac", "-aac_coder", "fast", "-af", "aformat=channel_layouts=mono|stereo"],
        _ => [],
    };
}
