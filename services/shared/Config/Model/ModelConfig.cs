using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record ModelConfig : ModelTraits
{
    [Description("An ONNX or TFLite file, or a folder of Watsor's models. Absent: YOLOX-Nano, which is found or downloaded.")]
    public string? Path { get; init; }

    [Description("A text file with one label a line. Absent: the labels in the model, or COCO's.")]
    public string? LabelmapPath { get; init; }

    [Description("Labels to use instead, by class number.")]
    public IReadOnlyDictionary<int, string> Labelmap { get; init; } = new Dictionary<int, string>();
}

/// <summary>What is otherwise read from a model's graph, or follows from its family.</summary>
public record ModelTraits
{
    [Description("The model's family. Absent: recognised from its outputs.")]
    public ModelType? ModelType { get; init; }

    [Description("The width of its input, where the graph allows a choice.")]
    [Range(32, 4096)]
    [Unit("pixels")]
    public int? Width { get; init; }

    [Description("The height of its input, where the graph allows a choice.")]
    [Range(32, 4096)]
    [Unit("pixels")]
    public int? Height { get; init; }

    [Description("The order of its input's dimensions, where the graph does not show it.")]
    public InputTensor? InputTensor { get; init; }

    [Description("The order of its colours. Absent: the usual one in its family.")]
    public PixelFormat? InputPixelFormat { get; init; }

    [Description("The range of its pixels: float is 0 to 1, the others 0 to 255. Absent: the usual one in its family.")]
    public InputDtype? InputDtype { get; init; }
}

public enum ModelType
{
    Yolox,
    Yolov5,
    Yolov8,
    YoloGeneric,
    Yolonas,
    Rtdetr,
    Dfine,
    Rfdetr,
    Ssd,
    Nanodet,
    Fastestdet,
}

public enum InputTensor
{
    Nchw,
    Nhwc,
}

public enum PixelFormat
{
    Rgb,
    Bgr,
}

[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "These are the words in the file.")]
public enum InputDtype
{
    Float,
    FloatDenorm,
    Int,
}
