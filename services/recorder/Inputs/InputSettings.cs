using Egret.Config;
using Egret.Recorder.Inputs.Devices;

namespace Egret.Recorder.Inputs;

/// <summary>All that a connection depends on. A change to anything else in the config leaves it running.</summary>
/// <param name="Audio">Whether this is the stream that is recorded, which alone gives its sound.</param>
internal sealed record InputSettings(string Camera, Source Path, IReadOnlyList<string> InputArgs, bool Audio)
{
    public string? VideoFilter { get; init; }

    public GstreamerConfig? Gstreamer { get; init; }

    /// <summary>The size to ask a capture device for, as <c>640x480</c>.</summary>
    public string? DeviceSize { get; init; }

    /// <summary>Two inputs of a camera that name the same stream give the same settings, and so share a connection.</summary>
    public static InputSettings? For(CameraConfig camera, Role role)
    {
        var recorded = camera.Ffmpeg.InputFor(Role.Record) ?? camera.Ffmpeg.InputFor(Role.Detect);
        var input = camera.Ffmpeg.InputFor(role) ?? recorded;
        if (!camera.Enabled || input is null)
            return null;
        var isRecorded = ConfigJson.Same(input.Path, recorded?.Path)
            && ConfigJson.Same(input.Gstreamer?.RawPipeline, recorded?.Gstreamer?.RawPipeline);
        return new(camera.Name, input.Path, input.InputArgs, Audio: isRecorded)
        {
            VideoFilter = input.VideoFilter is "" ? null : input.VideoFilter,
            Gstreamer = input.Gstreamer is { } keys ? keys with { DecoderPipeline = [] } : null,
            DeviceSize = CaptureDevice.IsNamedBy(input.Path.Reveal()) && camera.Detect is { Width: { } width, Height: { } height }
                ? $"{width}x{height}"
                : null,
        };
    }
}
