using Egret.Detector.Onnx;
using Google.Protobuf;

namespace Egret.Detector.Runtimes;

/// <summary>
/// A convolutional network works at any size, and costs in proportion to the area, but is usually exported with one.
/// This takes the size out of the copy in memory. Whether the graph then still works has to be tried.
/// </summary>
internal static class FreeShape
{
    public static byte[] Of(byte[] onnx, string inputName)
    {
        var model = Model.Parser.ParseFrom(onnx);
        var dimensions = model.Graph.Input.First(input => input.Name == inputName).Type.TensorType.Shape.Dim;
        dimensions[2].DimParam = "height";
        dimensions[3].DimParam = "width";
        model.Graph.ValueInfo.Clear();
        foreach (var output in model.Graph.Output)
            output.Type.TensorType.Shape = null;
        return model.ToByteArray();
    }
}
