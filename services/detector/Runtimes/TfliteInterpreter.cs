using System.Runtime.InteropServices;

namespace Egret.Detector.Runtimes;

/// <summary>One interpreter of TensorFlow Lite's C library, on the CPU or on a Coral.</summary>
internal sealed unsafe partial class TfliteInterpreter : SafeHandle
{
    private const string Library = OptionalLibraries.Tflite;

    private readonly nint model;
    private readonly nint accelerator;

    public TfliteInterpreter(string path, Coral? coral)
        : base(0, ownsHandle: true)
    {
        accelerator = coral?.CreateDelegate() ?? 0;
        model = TfLiteModelCreateFromFile(path);
        if (model != 0)
        {
            var options = TfLiteInterpreterOptionsCreate();
            TfLiteInterpreterOptionsSetNumThreads(options, 1);
            if (accelerator != 0)
                TfLiteInterpreterOptionsAddDelegate(options, accelerator);
            SetHandle(TfLiteInterpreterCreate(model, options));
            TfLiteInterpreterOptionsDelete(options);
        }

        if (handle != 0 && TfLiteInterpreterAllocateTensors(handle) == 0)
            return;
        Dispose();
        throw new InferenceException(
            model == 0 ? "it is damaged, or not a TFLite file" : "TensorFlow Lite could not prepare its operators");
    }

    public override bool IsInvalid => model == 0 && accelerator == 0;

    public List<TensorInfo> Inputs() =>
        [.. Enumerable.Range(0, TfLiteInterpreterGetInputTensorCount(handle))
            .Select(index => PortOf(TfLiteInterpreterGetInputTensor(handle, index)))];

    public List<TensorInfo> Outputs() => [.. OutputTensors().Select(PortOf)];

    /// <summary>The outputs last until the next run.</summary>
    public List<Output> Run(ReadOnlySpan<float> values)
    {
        var input = TfLiteInterpreterGetInputTensor(handle, 0);
        Output.Write(values, PortOf(input).Element, MemoryOf(input));
        if (TfLiteInterpreterInvoke(handle) is not 0 and var status)
            throw new InferenceException($"TensorFlow Lite failed with status {status}");
        return [.. OutputTensors().Select(output =>
        {
            var (port, quantisation) = (PortOf(output), TfLiteTensorQuantizationParams(output));
            return Output.Over(port.Name, port.Shape, port.Element, MemoryOf(output), quantisation.Scale, quantisation.Zero);
        })];
    }

    // The interpreter uses the other two until it is gone.
    protected override bool ReleaseHandle()
    {
        if (handle != 0)
            TfLiteInterpreterDelete(handle);
        if (model != 0)
            TfLiteModelDelete(model);
        if (accelerator != 0)
            Coral.FreeDelegate(accelerator);
        return true;
    }

    private static Span<byte> MemoryOf(nint tensor) => new(TfLiteTensorData(tensor), (int)TfLiteTensorByteSize(tensor));

    private static TensorInfo PortOf(nint tensor) => new(
        Marshal.PtrToStringUTF8(TfLiteTensorName(tensor)) ?? "",
        TfLiteTensorType(tensor) switch
        {
            1 => ElementType.Float32,
            2 => ElementType.Int32,
            3 => ElementType.UInt8,
            4 => ElementType.Int64,
            9 => ElementType.Int8,
            10 => ElementType.Float16,
            var type => throw new InferenceException($"it has a tensor of TensorFlow Lite's type {type}"),
        },
        [.. Enumerable.Range(0, Math.Max(0, TfLiteTensorNumDims(tensor))).Select(index => TfLiteTensorDim(tensor, index))]);

    private IEnumerable<nint> OutputTensors() => Enumerable.Range(0, TfLiteInterpreterGetOutputTensorCount(handle))
        .Select(index => TfLiteInterpreterGetOutputTensor(handle, index));

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint TfLiteModelCreateFromFile(string path);

    [LibraryImport(Library)]
    private static partial void TfLiteModelDelete(nint model);

    [LibraryImport(Library)]
    private static partial nint TfLiteInterpreterOptionsCreate();

    [LibraryImport(Library)]
    private static partial void TfLiteInterpreterOptionsSetNumThreads(nint options, int threads);

    [LibraryImport(Library)]
    private static partial void TfLiteInterpreterOptionsAddDelegate(nint options, nint accelerator);

    [LibraryImport(Library)]
    private static partial void TfLiteInterpreterOptionsDelete(nint options);

    [LibraryImport(Library)]
    private static partial nint TfLiteInterpreterCreate(nint model, nint options);

    [LibraryImport(Library)]
    private static partial void TfLiteInterpreterDelete(nint interpreter);

    [LibraryImport(Library)]
    private static partial int TfLiteInterpreterAllocateTensors(nint interpreter);

    [LibraryImport(Library)]
    private static partial int TfLiteInterpreterInvoke(nint interpreter);

    [LibraryImport(Library)]
    private static partial int TfLiteInterpreterGetInputTensorCount(nint interpreter);

    [LibraryImport(Library)]
    private static partial nint TfLiteInterpreterGetInputTensor(nint interpreter, int index);

    [LibraryImport(Library)]
    private static partial int TfLiteInterpreterGetOutputTensorCount(nint interpreter);

    [LibraryImport(Library)]
    private static partial nint TfLiteInterpreterGetOutputTensor(nint interpreter, int index);

    [LibraryImport(Library)]
    private static partial int TfLiteTensorType(nint tensor);

    [LibraryImport(Library)]
    private static partial int TfLiteTensorNumDims(nint tensor);

    [LibraryImport(Library)]
    private static partial int TfLiteTensorDim(nint tensor, int index);

    [LibraryImport(Library)]
    private static partial nuint TfLiteTensorByteSize(nint tensor);

    [LibraryImport(Library)]
    private static partial void* TfLiteTensorData(nint tensor);

    [LibraryImport(Library)]
    private static partial nint TfLiteTensorName(nint tensor);

    [LibraryImport(Library)]
    private static partial Quantisation TfLiteTensorQuantizationParams(nint tensor);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Quantisation(float Scale, int Zero);
}
