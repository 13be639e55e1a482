using System.Text.RegularExpressions;
using Egret.Config.Binding;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>Gives each input of a camera its real source, its roles and its arguments.</summary>
internal sealed partial class Inputs(Go2RtcStreams go2rtc, ConfigReadContext context)
{
    private const int MostInputs = 8;
    private const int MostGpus = 64;
    private const int LongestPath = 4096;

    private static readonly string[] Schemes = ["rtsp", "rtsps", "rtmp", "rtmps", "http", "https", "srt", "udp", "tcp", "rtp"];

    private readonly ProblemList problems = context.Problems;

    public static bool IsReadableUrl(string text) => Schemes.Contains(Scheme().Match(text).Groups[1].Value.ToLowerInvariant());

    /// <param name="isCamera">False for the global sections, which need no input.</param>
    public void Resolve(Mapping camera, bool isCamera = true)
    {
        var ffmpeg = camera.Section("ffmpeg") ?? new(camera.Place);
        var fps = camera.Number("detect.fps") ?? new DetectConfig().Fps;
        var usualReading = FfmpegArguments.ForReading(ffmpeg.Take("input_args"), fps, problems);
        var gpuKey = ffmpeg.Take("gpu");
        var gpu = Gpu(gpuKey);
        var usualDecoding = FfmpegArguments.ForDecoding(ffmpeg.Take("hwaccel_args"), gpu, problems);
        if (gpu > 0 && isCamera && usualDecoding.Count == 0 && !HasOwnDecoding(ffmpeg))
            problems.Warn(gpuKey!.Place, "Without hwaccel_args, the CPU decodes. Name a preset there, such as preset-vaapi.");
        var inputs = ffmpeg["inputs"]?.AsList().OfType<Mapping>().ToList() ?? [];
        // Any other fault in these keys, such as a misspelling, is a better explanation, and binding reports it.
        var looksSound = camera["ffmpeg"] is null or Mapping && !IsMisspelt(camera, "ffmpeg") && !IsMisspelt(ffmpeg, "inputs");
        if (inputs.Count == 0 && isCamera && camera.Flag("enabled") != false && looksSound)
            problems.Error(camera.Place, "The camera has no input. Give its URL as the path of an item under ffmpeg.inputs.");
        if (inputs.Count > MostInputs)
            problems.Error(ffmpeg["inputs"]!.Place, $"A camera has at most {MostInputs} inputs. Remove the rest.");
        else if (inputs.Count > 0)
            AssignRoles(inputs, ffmpeg);

        foreach (var input in inputs)
        {
            var (ownReading, ownDecoding) = (input.Take("input_args"), input.Take("hwaccel_args"));
            var arguments = FfmpegArguments.IsBlank(ownReading)
                ? usualReading
                : FfmpegArguments.ForReading(ownReading, fps, problems);
            if (input.Section("gstreamer") is { } gstreamer)
            {
                ResolveForGstreamer(input, gstreamer, camera);
                arguments = [];
            }
            else if (ResolvePath(input, camera) && arguments.Count > 0)
            {
                problems.Warn(
                    (ownReading ?? input).Place, "The input_args are for reading from go2rtc. The source is read without them.");
                arguments = [];
            }

            input["input_args"] = Words(input.Place, arguments);
            var decoding = FfmpegArguments.IsBlank(ownDecoding)
                ? usualDecoding
                : FfmpegArguments.ForDecoding(ownDecoding, gpu, problems);
            input["hwaccel_args"] = Words(input.Place, decoding);
        }
    }

    private static bool IsMisspelt(Mapping section, string key) =>
        !section.Has(key) && section.Entries.Keys.Take(50).Any(other => Spelling.IsNear(other, key));

    private static Sequence Words(Place place, List<string> words) =>
        new(place, [.. words.Select(word => new Scalar(place, word, Quoted: true))]);

    private static bool HasOwnDecoding(Mapping ffmpeg) =>
        ffmpeg["inputs"]?.AsList().OfType<Mapping>().Any(input => input["hwaccel_args"] is not null) == true;

    private int Gpu(Node? written)
    {
        var number = written is null ? 0 : (written as Scalar)?.AsNumber();
        if (number is >= 0 and <= MostGpus - 1 and var whole && double.IsInteger(whole))
            return (int)whole;
        problems.Error(written!.Place, $"Expected a whole number from 0 to {MostGpus - 1}.");
        return 0;
    }

    private void ResolveForGstreamer(Mapping input, Mapping gstreamer, Mapping camera)
    {
        GstreamerInputs.Check(gstreamer, problems);
        if (gstreamer.Words("raw_pipeline").Any())
            input["path"] = new Scalar(input.Place, "raw_pipeline");
        else if (input.Text("path")?.Trim() is not { Length: <= LongestPath } path || !GstreamerInputs.IsPipeline(path))
            ResolvePath(input, camera);
    }

    // Returns whether the input went through go2rtc.
    private bool ResolvePath(Mapping input, Mapping camera)
    {
        if (input["path"] is not Scalar path || path.Text.Trim() is not { Length: > 0 and <= LongestPath } text)
        {
            if (input["path"] is null or Scalar && !IsMisspelt(input, "path"))
            {
                problems.Error(
                    (input["path"] ?? input).Place,
                    $"The input needs a path: a URL or a video file, up to {LongestPath} characters.");
            }

            return false;
        }

        if (HubChecks.IsView(path))
        {
            input["path"] = path with { Text = HubCameras.Scheme + text[HubCameras.Scheme.Length..], Quoted = true };
            // Sleep holds packets back until the next one, which may be hours away.
            camera.Offer("detect.sleep", Scalar.Of(path.Place, false));
            return false;
        }

        if (go2rtc.NameInInput(path) is { } stream)
        {
            input["path"] = go2rtc.SourceOf(stream) is { } source ? Normalise(source, source.Text) : path;
            if (go2rtc.SourceOf(stream) is null && camera.Flag("enabled") != false)
            {
                camera["enabled"] = Scalar.Of(path.Place, false);
                problems.Warn(
                    path.Place, $"The camera is disabled: go2rtc's stream {ProblemList.Quote(stream)} has no source that Egret " +
                    $"can read (it has {go2rtc.KindsOf(stream)}). " +
                    "Give an rtsp, rtmp or http URL, or run go2rtc and drop the stream here.");
            }

            return true;
        }

        input["path"] = Normalise(path, text);
        return false;
    }

    private Scalar Normalise(Scalar path, string text)
    {
        var written = Scheme().Match(text).Groups[1].Value;
        var scheme = written.ToLowerInvariant() is "rtspx" ? "rtsps" : written.ToLowerInvariant();
        if (text.Length > LongestPath || text.Any(char.IsControl))
        {
            problems.Error(path.Place, "The path holds a line break or another control character, or is too long. Retype it.");
        }
        else if (scheme is not ("" or "file") && !Schemes.Contains(scheme))
        {
            problems.Error(path.Place, $"Egret cannot read {scheme}:// URLs. {Spelling.Suggest(scheme, Schemes)}");
        }
        else if (scheme == "" && LostScheme().IsMatch(text))
        {
            problems.Error(
                path.Place, "This is neither a URL nor a file's path. Start it with rtsp:// or http://, or with ./ for a file.");
        }

        return path with
        {
            Quoted = true,
            Text = scheme switch
            {
                "" => context.PathOf(text),
                "file" => context.PathOf(Uri.UnescapeDataString(text["file://".Length..])),
                _ => scheme + text[written.Length..],
            },
        };
    }

    private void AssignRoles(List<Mapping> inputs, Mapping ffmpeg)
    {
        var roles = inputs.ConvertAll(input => input["roles"]?.AsList().ToList() ?? []);
        static bool Is(Node node, string role) =>
            node is Scalar word && word.Text.Trim().Equals(role, StringComparison.OrdinalIgnoreCase);
        int Holder(string role) => roles.FindIndex(held => held.Exists(node => Is(node, role)));
        foreach (var role in inputs.Count == 1 ? ["record", "detect", "audio"] : (string[])["record", "detect"])
        {
            // An unclaimed role goes to the first input without one, so two bare URLs are the main stream and the small one.
            var idle = roles.FindIndex(held => held.Count == 0);
            var taker = idle >= 0 ? idle : Math.Max(0, Math.Max(Holder("record"), Holder("detect")));
            if (Holder(role) < 0)
                roles[taker].Add(new Scalar(ffmpeg.Place, role));
            foreach (var again in roles.Skip(Holder(role) + 1).SelectMany(held => held).Where(node => Is(node, role)))
                problems.Error(again.Place, $"Another input has the role {role} already. Remove it from one.");
        }

        foreach (var (input, held) in inputs.Zip(roles))
        {
            input["roles"] = new Sequence((input["roles"] ?? input).Place, held);
            if (held.TrueForAll(node => Is(node, "audio")))
            {
                problems.Warn(
                    input.Place,
                    "Egret connects only to the inputs with the roles record and detect, and takes sound from the first.");
            }
        }
    }

    [GeneratedRegex("^([a-zA-Z][a-zA-Z0-9+]{0,15})://")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"^(\d{1,3}(\.\d{1,3}){3}[:/]|[^/:]*:[^/]*@|(rtsps?|rtmp|https?)(:|//))", RegexOptions.IgnoreCase)]
    private static partial Regex LostScheme();
}
