using System.Text.RegularExpressions;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>
/// Moves the inputs under <c>gstreamer</c> to where all others are, each with the keys that apply to it, so that only
/// what reads or decodes a stream has to know the difference.
/// </summary>
internal sealed partial class GstreamerInputs(Node? global, ConfigReadContext context)
{
    private const int LongestPipeline = 16 << 10;

    private static readonly string[] Keys = [.. ModelKey.Of(typeof(GstreamerConfig)).Keys];
    private static readonly string[] AudioFormats =
        ["audio/mpeg", "audio/x-alaw", "audio/x-mulaw", "audio/x-opus", GstreamerConfig.NoAudio];

    private readonly Mapping? defaults = context.Section(global);
    private readonly ProblemList problems = context.Problems;
    private bool used;

    /// <summary>Checks an input's own <c>gstreamer</c> section.</summary>
    public static void Check(Mapping keys, ProblemList problems)
    {
        foreach (var key in (string[])["video_format", "audio_format"])
        {
            if (keys[key] is Scalar format)
                keys[key] = format with { Text = format.Text.Trim().ToLowerInvariant() };
        }

        if (keys["video_format"] is Scalar video && !VideoFormat().IsMatch(video.Text))
            problems.Error(video.Place, "Expected a format such as video/x-h264 or video/x-h265.");
        if (keys["audio_format"] is Scalar audio && keys["audio_pipeline"] is null)
        {
            var name = audio.AsBool() == false ? GstreamerConfig.NoAudio : audio.Text;
            keys["audio_format"] = audio with { Text = name };
            if (!AudioFormats.Contains(name))
            {
                problems.Error(
                    audio.Place, $"Expected one of {string.Join(", ", AudioFormats)}. For another, set audio_pipeline.");
            }
        }

        foreach (var key in Keys.Where(key => keys[key] is not null))
        {
            var text = string.Join(' ', keys.Words(key).Select(item => item.Text));
            if (text.Length > LongestPipeline || text.Contains('\0', StringComparison.Ordinal))
                problems.Error(keys[key]!.Place, $"Expected text of up to {LongestPipeline} characters.");
            else if (text.Replace("\\\"", "", StringComparison.Ordinal).Count('"') % 2 != 0)
                problems.Error(keys[key]!.Place, "A quotation mark is not closed.");
            else if (key == "raw_pipeline" && text != "" && !Sink().IsMatch(text))
                problems.Error(keys[key]!.Place, "Nothing reaches Egret. End the video in splitmuxsink or fdsink.");
        }
    }

    /// <summary>Whether a path is elements that give a stream, rather than a URL.</summary>
    public static bool IsPipeline(string path) => SourceElement().IsMatch(path);

    public void Move(Mapping camera)
    {
        if (context.Section(camera.Take("gstreamer")) is not { } own)
            return;
        UnknownKey.Refuse(own, [.. Keys, "inputs"], problems);
        var listed = own.Take("inputs")?.AsList().Where(input => !input.IsNull).ToList() ?? [];
        if (listed.Count == 0)
        {
            problems.Warn(own.Place, "The camera has no gstreamer.inputs, so GStreamer reads nothing for it.");
            return;
        }

        used = true;
        var usual = defaults is null ? own : own.Over(defaults);
        var ffmpeg = (camera["ffmpeg"] ??= new Mapping(own.Place)) as Mapping;
        ffmpeg?["inputs"] = new Sequence(
            own.Place, [.. ffmpeg["inputs"]?.AsList() ?? [], .. listed.Select(input => Translate(input, usual))]);
    }

    public void CheckDefaults()
    {
        if (defaults is null)
            return;
        UnknownKey.Refuse(defaults, Keys, problems);
        if (!used)
            problems.Warn(defaults.Place, "No camera has gstreamer.inputs, so GStreamer reads nothing.");
    }

    private Mapping Translate(Node written, Mapping usual)
    {
        var given = written as Mapping ?? new(written.Place, ("path", written));
        UnknownKey.Refuse(given, [.. Keys, "path", "roles", "hwaccel_args"], problems);
        var keys = new Mapping(given.Place);
        foreach (var key in Keys)
            keys[key] = given[key] ?? usual[key];
        // An input that names its sound does not want the camera's elements for another.
        if (given["audio_format"] is not null)
            keys["audio_pipeline"] = given["audio_pipeline"];
        return new(given.Place, ("gstreamer", keys))
        {
            ["path"] = given["path"],
            ["roles"] = given["roles"],
            ["hwaccel_args"] = given["hwaccel_args"],
        };
    }

    [GeneratedRegex(@"\A((video|image)/(x-)?)?[a-z0-9]{2,16}\z")]
    private static partial Regex VideoFormat();

    [GeneratedRegex(@"(^|[\s!])(splitmuxsink|fdsink)($|\s)")]
    private static partial Regex Sink();

    [GeneratedRegex(@"^[a-z][\w-]*($|[\s!])")]
    private static partial Regex SourceElement();
}
