using System.Text.RegularExpressions;
using Egret.Config;

namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>Puts what ffmpeg printed into words that hold a fix and no secret.</summary>
internal static partial class FfmpegErrors
{
    public static InputException Explain(string[] lines, InputSettings input)
    {
        var text = string.Join('\n', lines);
        bool Says(string words) => text.Contains(words, StringComparison.OrdinalIgnoreCase);
        var firstLine = Scrub(
            Source.Remove(Source.SecretsIn(input.InputArgs), lines.FirstOrDefault() ?? "no reason given"), input.Path);
        return int.TryParse(Status().Match(text).Groups[1].ValueSpan, out var status) ? InputException.FromStatus(status)
            : Says("Connection refused") ? InputException.ConnectionRefused()
            : Says("Failed to resolve") ? InputException.UnknownHost()
            : Says("timed out") || Says("No route to host") || Says("is unreachable") ? InputException.NoAnswer()
            : Says("Device or resource busy") ? InputException.Unreachable("Another program is using the device. Close it.")
            : Says("matches no streams") || Says("Invalid data found")
                ? InputException.Unusable("What it sends is not video. Check that the URL names the stream, and not a web page.")
            : InputException.Unusable($"ffmpeg could not read it ({firstLine}). Check the URL, input_args and video_filter.");
    }

    public static bool IsAboutOutput(string[] lines) =>
        lines.Any(line => line.Contains("output", StringComparison.OrdinalIgnoreCase));

    public static string Scrub(string line, Source path)
    {
        line = Address().Replace(line.Replace(path.Reveal(), "the input", StringComparison.Ordinal), "");
        line = Source.Remove(path.Secrets, Url().Replace(line, "the input"));
        return line[..Math.Min(line.Length, 200)].TrimEnd('.', ' ');
    }

    [GeneratedRegex(@"(?:Server returned|failed:|HTTP error) ([45]\d\d)\b")]
    private static partial Regex Status();

    [GeneratedRegex(@"\w+://\S+")]
    private static partial Regex Url();

    // Differs in each run, which would make each failure look new.
    [GeneratedRegex(@"\[[^\]]* @ 0x\w+\] ")]
    private static partial Regex Address();
}
