using Egret.Config;

namespace Egret.Detector.Models;

/// <summary>A model file, and what the config says about it.</summary>
/// <param name="Path">Empty for the default model, until that has been found.</param>
internal sealed record ModelSpec(string Path = "", ModelFormat Format = ModelFormat.Onnx)
{
    /// <summary>Where <c>serve --model-path</c> leaves its value for the worker.</summary>
    public const string PathVariable = "EGRET_MODEL_PATH";

    public ModelTraits Traits { get; init; } = new();

    public string? LabelFile { get; init; }

    public bool LabelsStartFromZero { get; init; }

    /// <summary>Cameras match labels in lower case. DOODS clients expect them as the file has them.</summary>
    public bool KeepsCase { get; init; }

    public IReadOnlyDictionary<int, string> Relabel { get; init; } = new Dictionary<int, string>();

    public bool WantsCoral { get; init; }

    public static ModelSpec ForCameras(ModelConfig model)
    {
        var path = Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } flag ? flag : model.Path ?? "";
        return new(path, path == "" ? ModelFormat.Onnx : ModelFiles.FormatOf(path))
        {
            Traits = model,
            LabelFile = model.LabelmapPath,
            Relabel = model.Labelmap,
        };
    }

    public static ModelSpec For(DoodsDetector detector, ModelConfig cameras) => detector.ModelFile switch
    {
        null or "" => ForCameras(cameras),
        // The config's own check has warned of this.
        var path when ModelFiles.GivesWay(path, detector.Type) => new(),
        var path => new(path, ModelFiles.FormatOf(path, detector.Type))
        {
            Traits = detector,
            LabelFile = detector.LabelFile is "" ? null : detector.LabelFile,
            LabelsStartFromZero = detector.LabelsStartFromZero,
            KeepsCase = true,
            WantsCoral = detector.HwAccel,
        },
    };

    public ModelSpec At(string path) => this with { Path = path, Format = ModelFiles.FormatOf(path) };

    /// <summary>The default model, in place of an SSD model that cannot run, with the same classes renamed.</summary>
    public ModelSpec StandIn() => new()
    {
        Relabel = Relabel.Where(entry => CocoLabels.FromSsd(entry.Key) is not null)
            .ToDictionary(entry => CocoLabels.FromSsd(entry.Key)!.Value, entry => entry.Value),
    };
}
