using System.ComponentModel;
using System.Text.Json.Serialization;

namespace Egret.Config;

public sealed record FfmpegConfig
{
    [Description("The camera's streams.")]
    public IReadOnlyList<InputConfig> Inputs { get; init; } = [];

    public InputConfig? InputFor(Role role) => Inputs.FirstOrDefault(input => input.Roles.Contains(role));
}

public sealed record InputConfig
{
    [Description("An rtsp, rtsps, rtmp, http or https URL, a capture device, or a video file, which plays in a loop.")]
    public Source Path { get; init; } = new("");

    [Description("What the stream is used for. A lone input does everything.")]
    public IReadOnlyList<Role> Roles { get; init; } = [];

    [Description("When set, an ffmpeg child reads the stream with these arguments.")]
    [JsonConverter(typeof(ArgumentsConverter))]
    public IReadOnlyList<string> InputArgs { get; init; } = [];

    [Description("When set, an ffmpeg child decodes the stream with these arguments.")]
    public IReadOnlyList<string> HwaccelArgs { get; init; } = [];

    [Description("ffmpeg filters, such as transpose=1. When set, the stream is filtered and encoded anew before all else.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? VideoFilter { get; init; }

    [Description("When set, GStreamer reads the stream. The items under a camera's gstreamer.inputs end up here.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public GstreamerConfig? Gstreamer { get; init; }
}

public enum Role
{
    Record,
    Detect,
    Audio,
}
