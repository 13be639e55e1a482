namespace Egret.Config.Binding;

/// <param name="Shape">Its JSON Schema.</param>
internal sealed record FileKey(Type Section, string Name, string Description, string Shape);

/// <summary>The keys that do their work while the file is read, and so are not in the model.</summary>
internal static class FileKeys
{
    private const string Arguments = """{"type": ["string", "array"]}""";

    private static readonly FileKey[] All =
    [
        new(typeof(EgretConfig), "version", "The version of Frigate that the file was written for.",
            """{"type": ["string", "number"]}"""),
        new(typeof(EgretConfig), "environment_vars", "Values for {FRIGATE_*} variables.", """{"type": "object"}"""),
        new(typeof(EgretConfig), "go2rtc",
            "Under streams, sources by name: an input rtsp://127.0.0.1:8554/NAME reads that source.",
            """{"type": "object"}"""),
        new(typeof(DeviceConfig), "model_path", "Another place for model.path.", """{"type": "string"}"""),
        new(typeof(DeviceConfig), "model", "An older form of model_path: a section with path.",
            """{"type": "object", "deprecated": true}"""),
        new(typeof(FfmpegConfig), "input_args", "The input_args of inputs that have none.", Arguments),
        new(typeof(FfmpegConfig), "hwaccel_args", "The hwaccel_args of inputs that have none.", Arguments),
        new(typeof(FfmpegConfig), "gpu", "Which GPU the hwaccel_args of VA-API, Quick Sync or NVIDIA use, from 0.",
            """{"type": "integer", "minimum": 0, "maximum": 63}"""),
        new(typeof(EgretConfig), "gstreamer", "The GStreamer keys of cameras that have none.", """{"type": "object"}"""),
        new(typeof(CameraConfig), "gstreamer", "Under inputs, the streams that GStreamer reads; beside it, their usual keys.",
            """{"type": "object"}"""),
        new(typeof(RecordConfig), "retain", "An older form of continuous and motion: days and mode.",
            """{"type": "object", "deprecated": true}"""),
        new(typeof(RecordConfig), "retain_days", "An older form of continuous.days.",
            """{"type": "number", "deprecated": true}"""),
        new(typeof(RecordConfig), "events", "An older form of alerts and detections.",
            """{"type": "object", "deprecated": true}"""),
    ];

    public static IEnumerable<FileKey> Of(Type section) => All.Where(key => key.Section == section);
}
