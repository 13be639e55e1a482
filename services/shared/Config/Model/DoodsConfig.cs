using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record DoodsConfig
{
    [Description("Where the API listens.")]
    public DoodsServer Server { get; init; } = new();

    [Description("Which detections are logged: none, detections or all.")]
    public string Log { get; init; } = "detections";

    [Description("How detections are drawn on returned pictures.")]
    public DoodsDrawing Boxes { get; init; } = new();

    [Description("How the requested regions are drawn.")]
    public DoodsDrawing Regions { get; init; } = new();

    [Description("How the thresholds for the whole picture are drawn.")]
    public DoodsDrawing Globals { get; init; } = new();

    [Description("The detectors that a request can name.")]
    public IReadOnlyList<DoodsDetector> Detectors { get; init; } = [];

    [Description("Which URLs a request may name.")]
    public DoodsFetch Fetch { get; init; } = new();

    [Description("Streams and requests over MQTT.")]
    public DoodsMqttConfig? Mqtt { get; init; }
}

public sealed record DoodsFetch
{
    [Description("The schemes, of http, https, rtsp, rtsps, rtmp, ftp and file.")]
    public IReadOnlyList<string> Schemes { get; init; } = ["http", "https", "rtsp", "rtsps"];

    [Description("The networks. Absent: all but link-local, multicast and metadata addresses, and without the key, loopback.")]
    public IReadOnlyList<string> Networks { get; init; } = [];
}

public sealed record DoodsServer
{
    [Description("Whether the API is served. Turn it off to use MQTT alone.")]
    public bool Enabled { get; init; } = true;

    [Description("The address.")]
    public string Host { get; init; } = "0.0.0.0";

    [Description("The port.")]
    [Range(1, 65535)]
    public int Port { get; init; } = 8080;

    [Description("What clients send in the doods-auth-key header.")]
    public Secret? AuthKey { get; init; }

    [Description("Whether metrics are served there.")]
    public bool Metrics { get; init; } = true;

    [Description("Whether DOODS2 traces its memory.")]
    [NoEffect("Egret does not trace its memory. Its figures are at /metrics.")]
    public bool Trace { get; init; }
}

public sealed record DoodsDrawing
{
    [Description("Whether they are drawn.")]
    public bool Enabled { get; init; } = true;

    [Description("The outline's colour, as #rrggbb.")]
    public string BoxColor { get; init; } = "#00ff00";

    [Description("The outline's width.")]
    [Unit("pixels")]
    public int BoxThickness { get; init; } = 1;

    [Description("The text's size, 1 being normal.")]
    public double FontScale { get; init; } = 1.2;

    [Description("The text's colour, as #rrggbb.")]
    public string FontColor { get; init; } = "#00ff00";

    [Description("The width of the text's strokes.")]
    [Unit("pixels")]
    public int FontThickness { get; init; } = 2;
}

public sealed record DoodsDetector : ModelTraits
{
    [Description("What requests call it.")]
    public string Name { get; init; } = "default";

    [Description("The kind of model, such as tflite or pytorch.")]
    public string? Type { get; init; }

    [Description("An ONNX or TFLite file. Absent: the cameras' model.")]
    public string? ModelFile { get; init; }

    [Description("A text file with its labels.")]
    public string? LabelFile { get; init; }

    [Description("Whether its first line is class 0, whatever the model's first class is.")]
    public bool LabelsStartFromZero { get; init; }

    [Description("Whether it runs on a Coral.")]
    public bool HwAccel { get; init; }

    [Description("Copies of it that run at once.")]
    [NoEffect("All models share one pool, which runs a picture on each core. To use fewer, see detectors.")]
    public int NumThreads { get; init; } = 2;
}
