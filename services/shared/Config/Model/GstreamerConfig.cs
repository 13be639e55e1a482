using System.ComponentModel;

namespace Egret.Config;

/// <summary>How GStreamer reads one input. In a pipeline, each item is an element with its properties.</summary>
public sealed record GstreamerConfig
{
    public const string NoAudio = "none";

    [Description("The stream's video, such as video/x-h264. Absent: discovered.")]
    public string? VideoFormat { get; init; }

    [Description("The stream's sound: audio/mpeg, audio/x-alaw, audio/x-mulaw, audio/x-opus or none. Absent: discovered.")]
    public string? AudioFormat { get; init; }

    [Description("The elements that unpack the sound, in place of those for audio_format.")]
    public IReadOnlyList<string> AudioPipeline { get; init; } = [];

    [Description("More properties of the source element. An item that starts with ! adds an element after it.")]
    public IReadOnlyList<Source> InputOptions { get; init; } = [];

    [Description("The elements that recorded video passes through, in place of the parser.")]
    public IReadOnlyList<string> RecordPipeline { get; init; } = [];

    [Description("The whole pipeline, which ends in splitmuxsink or fdsink. The path and the keys above are then not used.")]
    public IReadOnlyList<Source> RawPipeline { get; init; } = [];

    [Description("The elements that decode it for analysis. Absent: Jetson's decoder if it is installed, else Egret's own.")]
    public IReadOnlyList<string> DecoderPipeline { get; init; } = [];
}
