using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Media.Gstreamer;
using Egret.Recorder.Inputs.Ffmpeg;

namespace Egret.Recorder.Inputs.Gstreamer;

/// <summary>Puts what GStreamer printed into words that hold a fix and no secret.</summary>
internal static partial class GstreamerErrors
{
    /// <param name="written">Whatever of the config may hold a secret.</param>
    public static InputException Explain(string[] lines, IEnumerable<Source> written)
    {
        var text = string.Join('\n', lines);
        bool Says(string words) => text.Contains(words, StringComparison.OrdinalIgnoreCase);
        var error = written.Aggregate(GstreamerTools.FirstError(lines) ?? "no reason given", FfmpegErrors.Scrub);
        return Says("erroneous pipeline") ? Says("no element")
                ? InputException.Unusable($"GStreamer has {error}. Install the plugin that holds it, or check its spelling.")
                : InputException.Unusable($"GStreamer refuses the pipeline ({error}). Check the camera's gstreamer keys.")
            : int.TryParse(Status().Match(text).Groups[1].ValueSpan, out var status) ? InputException.FromStatus(status)
            : Says("Unauthorized") || Says("No supported authentication") ? InputException.FromStatus(401)
            : Says("Host is not set") ? InputException.Unusable("GStreamer needs an RTMP URL of the form rtmp://host/app/stream.")
            : Says("Failed to connect") || Says("Could not connect")
                ? InputException.Unreachable("GStreamer cannot connect. Check that the camera is on, and the address in its URL.")
            : Says("Could not read from resource") || Says("Connection closed") ? InputException.Closed()
            : Says("not-linked") || Says("not-negotiated")
                ? InputException.Unusable("The stream does not fit the pipeline. Check video_format, or remove it.")
            : InputException.Unusable($"GStreamer could not read it ({error}). Check the path and the camera's gstreamer keys.");
    }

    [GeneratedRegex(@"(?:[a-z] \(|error response: )([45]\d\d)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Status();
}
