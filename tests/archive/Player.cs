using System.Globalization;
using System.Text.Json.Nodes;

namespace Egret.Testing.Archive;

/// <summary>What ffmpeg's own decoders make of a file or URL.</summary>
public sealed record Played(IReadOnlyList<(double Seconds, int Width)> Frames, IReadOnlyList<double> SoundSeconds, JsonNode Probe)
{
    public double Duration => double.Parse((string)Probe["format"]!["duration"]!, CultureInfo.InvariantCulture);
}

public static class Player
{
    /// <summary>Decodes all of it. Throws if the decoder complains of anything.</summary>
    public static async Task<Played> PlayAsync(string source)
    {
        using var ffprobe = new ChildProcess(
            Prerequisite.Program("ffprobe"),
            ["-v", "error", "-show_entries", "frame=media_type,pts_time,width:stream:format", "-of", "json", source]);
        if (await ffprobe.WaitForExitAsync() != 0 || ffprobe.Errors.Length > 0)
            throw new InvalidOperationException($"{source} does not play: {ffprobe.Errors}");
        var probe = JsonNode.Parse(ffprobe.Output)!;
        var frames = probe["frames"]!.AsArray().ToLookup(frame => (string?)frame!["media_type"]);
        static double Seconds(JsonNode? frame) => double.Parse((string)frame!["pts_time"]!, CultureInfo.InvariantCulture);
        return new(
            [.. frames["video"].Select(frame => (Seconds(frame), (int)frame!["width"]!))],
            [.. frames["audio"].Select(Seconds)],
            probe);
    }
}
