using System.Text.RegularExpressions;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>
/// Expands presets. Arguments cost an ffmpeg child, so those that ask only for what Egret does anyway come to nothing.
/// </summary>
internal static partial class FfmpegArguments
{
    private const int Longest = 4096;

    private static readonly Dictionary<string, string> InputPresets = new()
    {
        ["preset-rtsp-generic"] = "",
        ["preset-rtsp-restream"] = "",
        ["preset-rtsp-restream-low-latency"] = "",
        ["preset-rtsp-blue-iris"] = "",
        ["preset-rtsp-udp"] = "-rtsp_transport udp",
        ["preset-http-mjpeg-generic"] = "",
        ["preset-http-reolink"] = "",
        ["preset-http-jpeg-generic"] = "-re -r {fps} -stream_loop -1 -f image2",
        ["preset-rtmp-generic"] = "",
    };

    private static readonly Dictionary<string, string> DecodingPresets = new()
    {
        ["auto"] = "",
        ["preset-vaapi"] = "-hwaccel vaapi",
        ["preset-intel-qsv-h264"] = "-hwaccel qsv -c:v h264_qsv",
        ["preset-intel-qsv-h265"] = "-hwaccel qsv -c:v hevc_qsv",
        ["preset-nvidia"] = "-hwaccel cuda",
        ["preset-nvidia-h264"] = "-hwaccel cuda",
        ["preset-nvidia-h265"] = "-hwaccel cuda",
        ["preset-nvidia-mjpeg"] = "-hwaccel cuda",
        ["preset-rpi-32-h264"] = "-c:v h264_v4l2m2m",
        ["preset-rpi-64-h264"] = "-c:v h264_v4l2m2m",
        ["preset-rpi-64-h265"] = "-c:v hevc_v4l2m2m",
        ["preset-jetson-h264"] = "-c:v h264_nvmpi",
        ["preset-jetson-h265"] = "-c:v hevc_nvmpi",
        ["preset-rkmpp"] = "-hwaccel rkmpp",
        ["preset-rkmpp-no-dump_extra"] = "-hwaccel rkmpp",
        ["preset-rk-h264"] = "-hwaccel rkmpp",
        ["preset-rk-h265"] = "-hwaccel rkmpp",
        ["preset-vulkan"] = "-hwaccel vulkan",
        ["preset-amd-amf"] = "-hwaccel amf",
    };

    public static List<string> ForReading(Node? written, double fps, ProblemList problems)
    {
        var words = Expand(written, InputPresets, problems).ConvertAll(word => word == "{fps}" ? $"{fps}" : word);
        for (var at = 0; at < words.Count; at++)
        {
            if (!UsualFlag().IsMatch(words[at]) && !(at + 1 < words.Count && UsualOption().IsMatch($"{words[at]} {words[++at]}")))
                return words;
        }

        return [];
    }

    public static List<string> ForDecoding(Node? written, int gpu, ProblemList problems)
    {
        var words = Expand(written, DecodingPresets, problems);
        if (gpu > 0 && !words.Contains("-hwaccel_device") && !words.Contains("-qsv_device"))
        {
            var device = $"/dev/dri/renderD{128 + gpu}";
            words.AddRange(
                words.Contains("cuda") ? ["-hwaccel_device", $"{gpu}"]
                : words.Contains("vaapi") ? ["-hwaccel_device", device]
                : words.Contains("qsv") ? ["-qsv_device", device]
                : []);
        }

        // The decoder chooses how frames leave the GPU.
        if (words.IndexOf("-hwaccel_output_format") is >= 0 and var at && at + 1 < words.Count)
            words.RemoveRange(at, 2);
        return words is ["-hwaccel", "auto" or "none"] or ["-c:v", "mjpeg" or "h264" or "hevc"] ? [] : words;
    }

    /// <summary>Whether an input's own value gives way to its camera's.</summary>
    public static bool IsBlank(Node? written) => written is null or Scalar { Text: "" } or Sequence { Items: [] };

    private static List<string> Expand(Node? written, Dictionary<string, string> presets, ProblemList problems)
    {
        var items = written?.AsList().Where(item => !item.IsNull).ToList() ?? [];
        if (!items.All(item => item is Scalar { Text.Length: <= Longest }))
        {
            problems.Error(written!.Place, $"Expected a preset, or arguments as text or a list, up to {Longest} characters.");
            return [];
        }

        if (items is not [Scalar { Text: var line }])
            return [.. items.Cast<Scalar>().Select(item => item.Text)];
        if (presets.TryGetValue(line.Trim().ToLowerInvariant(), out var expansion))
            return Split(expansion);
        if (line.TrimStart() is "" or ['-', ..])
            return Split(line);
        problems.Error(
            written!.Place, $"There is no such preset. {(problems.IsFull ? "" : Spelling.Suggest(line, presets.Keys))}");
        return [];
    }

    // As a shell would: quotes hold a word together.
    public static List<string> Split(string line) =>
        [.. Word().Matches(line).Select(word => string.Concat(word.Groups["part"].Captures.Select(part => part.Value)))];

    [GeneratedRegex("""(?:"(?<part>[^"]*)"|'(?<part>[^']*)'|(?<part>[^\s"']+))+""")]
    private static partial Regex Word();

    [GeneratedRegex("^-(re|hide_banner|nostdin|nostats)$")]
    private static partial Regex UsualFlag();

    // Timestamps, buffering, timeouts, logging and reconnection are the reader's own business, and it finds the format itself.
    [GeneratedRegex(
        @"^-(?:(?:avoid_negative_ts|fflags|flags|strict|s?timeout|rw_timeout|use_wallclock_as_timestamps|analyzeduration" +
        @"|probesize|vsync|fps_mode|loglevel|v|threads|reconnect\w*|thread_queue_size|max_delay|buffer_size|err_detect) \S+" +
        @"|user_agent FFmpeg.*|stream_loop -1|rtsp_transport tcp|rtsp_flags \+?prefer_tcp|f (?:rtsp|flv|live_flv|mjpeg|mpjpeg)" +
        @"|(?:c:v|vcodec) (?:mjpeg|h264|hevc))$")]
    private static partial Regex UsualOption();
}
