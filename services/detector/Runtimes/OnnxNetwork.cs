using Egret.Config;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Egret.Detector.Runtimes;

/// <summary>A session of ONNX Runtime. Each call runs on its caller's thread, and several may run at once.</summary>
internal sealed class OnnxNetwork(InferenceSession session, Graph graph) : INetwork
{
    private const int ShrinkEveryMs = 5000;

    private readonly string[] inputNames = graph.Sizes is { } sizes ? [graph.Picture.Name, sizes.Name] : [graph.Picture.Name];
    private readonly string[] outputNames = [.. graph.Outputs.Select(output => output.Name)];
    private readonly TensorElementType inputType = session.InputMetadata[graph.Picture.Name].ElementDataType;
    private long shrunkAtMs;

    public Graph Graph => graph;

    public static Graph Describe(string path, ModelTraits traits)
    {
        try
        {
            using var options = OnnxRuntime.Options(GraphOptimizationLevel.ORT_DISABLE_ALL);
            using var session = new InferenceSession(path, options);
            return Graph.Of(
                Ports(session.InputNames, session.InputMetadata),
                Ports(session.OutputNames, session.OutputMetadata),
                session.ModelMetadata.CustomMetadataMap,
                traits);
        }
        catch (OnnxRuntimeException error)
        {
            throw new InferenceException($"it is damaged, or not an ONNX file ({OnnxRuntime.CauseOf(error)})", error);
        }
    }

    /// <param name="place">Adds the providers that come before the CPU.</param>
    public static OnnxNetwork Open(string path, Graph graph, Action<SessionOptions>? place = null) =>
        Open(graph, options =>
        {
            place?.Invoke(options);
            return new(path, options);
        });

    /// <summary>On the CPU, with the size taken out of the graph. Whether it then works has to be tried.</summary>
    public static OnnxNetwork OpenAtAnySize(string path, Graph graph) =>
        Open(graph, options => new InferenceSession(FreeShape.Of(File.ReadAllBytes(path), graph.Picture.Name), options));

    public T Run<T>(NetworkInput input, Func<IReadOnlyList<Output>, T> read)
    {
        try
        {
            using var picture = ToValue(input);
            using var sizes = graph.Sizes is null ? null : OrtValue.CreateTensorValueFromMemory(input.Sizes(), [input.Batch, 2]);
            using var options = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
            if (IsTimeToShrink())
                options.AddRunConfigEntry("memory.enable_memory_arena_shrinkage", "cpu:0");
            using var outputs = session.Run(options, inputNames, sizes is null ? [picture] : [picture, sizes], outputNames);
            return read([.. graph.Outputs.Select((port, index) => ToOutput(port, outputs[index]))]);
        }
        catch (OnnxRuntimeException error)
        {
            throw new InferenceException(OnnxRuntime.CauseOf(error), error);
        }
    }

    public void Dispose() => session.Dispose();

    private static OnnxNetwork Open(Graph graph, Func<SessionOptions, InferenceSession> create)
    {
        try
        {
            using var options = OnnxRuntime.Options(GraphOptimizationLevel.ORT_ENABLE_ALL);
            return new(create(options), graph);
        }
        catch (Exception error) when (error is OnnxRuntimeException or EntryPointNotFoundException)
        {
            throw new InferenceException(OnnxRuntime.CauseOf(error), error);
        }
    }

    private static List<TensorInfo> Ports(IEnumerable<string> names, IReadOnlyDictionary<string, NodeMetadata> ports) =>
    [
        .. names.Select(name => new TensorInfo(name, (ports[name].IsTensor ? ports[name].ElementDataType : default) switch
        {
            TensorElementType.Float => ElementType.Float32,
            TensorElementType.Float16 => ElementType.Float16,
            TensorElementType.UInt8 => ElementType.UInt8,
            TensorElementType.Int8 => ElementType.Int8,
            TensorElementType.Int32 => ElementType.Int32,
            TensorElementType.Int64 => ElementType.Int64,
            _ => throw new InferenceException($"'{name}' is not a tensor of the usual numbers"),
        }, ports[name].Dimensions)),
    ];

    private static Output ToOutput(TensorInfo port, OrtValue value)
    {
        var shape = Array.ConvertAll(value.GetTensorTypeAndShape().Shape, size => (int)size);
        return Output.Over(port.Name, shape, port.Element, shape.Contains(0) ? [] : value.GetTensorMutableRawData());
    }

    private OrtValue ToValue(NetworkInput input)
    {
        if (graph.Picture.Element == ElementType.Float32)
            return OrtValue.CreateTensorValueFromMemory(OrtMemoryInfo.DefaultInstance, input.Values, input.Shape(graph));
        var value = OrtValue.CreateAllocatedTensorValue(OrtAllocator.DefaultInstance, inputType, input.Shape(graph));
        Output.Write(input.Values.Span, graph.Picture.Element, value.GetTensorMutableRawData());
        return value;
    }

    // The runtime's arena stays as large as the largest input made it, and most are small.
    private bool IsTimeToShrink()
    {
        var due = Environment.TickCount64 - shrunkAtMs > ShrinkEveryMs;
        shrunkAtMs = due ? Environment.TickCount64 : shrunkAtMs;
        return due;
    }
}
