namespace Egret.Config;

public enum ModelFormat
{
    Onnx,
    Tflite,
    Other,
}

/// <summary>Which model files can run, and how to make one that can from the others.</summary>
public static class ModelFiles
{
    /// <param name="type">DOODS2's word for it, which counts where the name says nothing.</param>
    public static ModelFormat FormatOf(string path, string? type = null) =>
        (Path.GetExtension(path).ToLowerInvariant(), type?.ToLowerInvariant()) switch
        {
            (".onnx", _) => ModelFormat.Onnx,
            (".tflite", _) => ModelFormat.Tflite,
            (_, "onnx") => ModelFormat.Onnx,
            (_, "tflite") => ModelFormat.Tflite,
            _ => ModelFormat.Other,
        };

    /// <summary>
    /// Whether the default model takes its place. Configs name the TFLite files in the images of Frigate and DOODS2,
    /// so one that is absent is no fault.
    /// </summary>
    public static bool GivesWay(string path, string? type = null) => FormatOf(path, type) switch
    {
        ModelFormat.Onnx => false,
        ModelFormat.Tflite => !File.Exists(path),
        _ => true,
    };

    /// <summary>A sentence with the command that turns the file into ONNX.</summary>
    public static string ExportAdvice(string path, string? type = null)
    {
        const string tf2onnx = "python -m tf2onnx.convert --opset 13 --output model.onnx";
        var name = ProblemList.Sanitize(Path.GetFileName(path.TrimEnd('/')));
        var yolov5 = type?.ToLowerInvariant() is "pytorch" or "deepstack";
        var command = Path.GetExtension(name).ToLowerInvariant() switch
        {
            ".tflite" => $"{tf2onnx} --tflite {name}",
            ".pb" => $"{tf2onnx} --graphdef {name} --inputs image_tensor:0 "
                + "--outputs detection_boxes:0,detection_classes:0,detection_scores:0,num_detections:0",
            ".pt" when yolov5 => $"python yolov5/export.py --include onnx --weights {name}",
            ".pt" => $"yolo export format=onnx model={name}",
            _ when name.Split(',') is [_, var hubModel] => $"python yolov5/export.py --include onnx --weights {hubModel}.pt",
            _ when name == "saved_model" || type?.ToLowerInvariant() is "tensorflow2" => $"{tf2onnx} --saved-model {name}",
            _ => null,
        };
        return command is null ? "Name the ONNX file that it was made from." : $"To run it, export it as ONNX: {command}";
    }
}
