using System.Runtime.InteropServices;

namespace Egret.Detector.Runtimes;

/// <summary>An ONNX file compiled by OpenVINO's C library, for one call at a time.</summary>
internal sealed unsafe partial class OpenVinoNetwork : INetwork
{
    private const string Library = OptionalLibraries.OpenVino;

    // Plugins stay loaded while it lives, and some do not bear being unloaded.
    private static readonly Lazy<nint> Core = new(() => IsInstalled && ov_core_create(out var core) == 0 ? core : 0);

    private readonly nint compiled;
    private readonly nint request;

    /// <param name="device">OpenVINO's name for it, such as GPU.</param>
    /// <param name="cache">Where compiled models are kept, which saves a GPU half a minute at each start.</param>
    public OpenVinoNetwork(string path, Graph graph, string device, string cache)
    {
        if (Core.Value == 0)
            throw new InferenceException($"OpenVINO's C library is {OptionalLibraries.Absence(Library)}");
        Graph = graph;
        var model = Check(ov_core_read_model(Core.Value, path, null, out var read), read);
        try
        {
            // GPUs and NPUs want every size fixed.
            if (graph.SizeIsOpen || graph.TakesBatches)
                Reshape(model, graph.Picture.Name, new NetworkInput(default, 1, graph.Width, graph.Height).Shape(graph));
            if (graph is { TakesBatches: true, Sizes: { } sizes })
                Reshape(model, sizes.Name, [1, 2]);
            Check(ov_core_compile_model(Core.Value, model, device, 2, out compiled, "CACHE_DIR", cache));
            Check(ov_compiled_model_create_infer_request(compiled, out request));
        }
        catch
        {
            Dispose();
            throw;
        }
        finally
        {
            ov_model_free(model);
        }
    }

    public static bool IsInstalled => OptionalLibraries.Has(Library);

    public Graph Graph { get; }

    /// <summary>Such as CPU, GPU.0 and NPU.</summary>
    public static List<string> Devices()
    {
        if (Core.Value == 0 || ov_core_get_available_devices(Core.Value, out var list) != 0)
            return [];
        List<string> names = [];
        for (nuint index = 0; index < list.Count; index++)
            names.Add(Marshal.PtrToStringUTF8(((nint*)list.Names)[index]) ?? "");
        ov_available_devices_free(ref list);
        return names;
    }

    public T Run<T>(NetworkInput input, Func<IReadOnlyList<Output>, T> read)
    {
        List<nint> held = [];
        nint Hold(string name)
        {
            held.Add(Check(ov_infer_request_get_tensor(request, name, out var tensor), tensor));
            return tensor;
        }

        try
        {
            Output.Write(input.Values.Span, Graph.Picture.Element, MemoryOf(Hold(Graph.Picture.Name)));
            if (Graph.Sizes is { } sizes)
                MemoryMarshal.AsBytes(input.Sizes().AsSpan()).CopyTo(MemoryOf(Hold(sizes.Name)));
            Check(ov_infer_request_infer(request));
            return read([.. Graph.Outputs.Select(port => ToOutput(port, Hold(port.Name)))]);
        }
        finally
        {
            held.ForEach(ov_tensor_free);
        }
    }

    public void Dispose()
    {
        if (request != 0)
            ov_infer_request_free(request);
        if (compiled != 0)
            ov_compiled_model_free(compiled);
    }

    private static void Reshape(nint model, string input, long[] sizes)
    {
        Check(ov_partial_shape_create_static(sizes.Length, sizes, out var shape));
        var status = ov_model_reshape_input_by_name(model, input, shape);
        ov_partial_shape_free(ref shape);
        Check(status);
    }

    // The types come from the ONNX file, which OpenVINO keeps to; its own numbers for them differ between versions.
    private static Output ToOutput(TensorInfo port, nint tensor)
    {
        Check(ov_tensor_get_shape(tensor, out var shape));
        var sizes = Array.ConvertAll(new Span<long>((void*)shape.Sizes, (int)shape.Rank).ToArray(), size => (int)size);
        _ = ov_shape_free(ref shape);
        return Output.Over(port.Name, sizes, port.Element, sizes.Contains(0) ? [] : MemoryOf(tensor));
    }

    private static Span<byte> MemoryOf(nint tensor)
    {
        Check(ov_tensor_get_byte_size(tensor, out var size));
        return new((void*)Check(ov_tensor_data(tensor, out var data), data), (int)size);
    }

    private static nint Check(int status, nint result = 0)
    {
        if (status == 0)
            return result;
        var message = Marshal.PtrToStringUTF8(ov_get_last_err_msg())?.Trim().Split('\n')[^1].TrimEnd('.');
        throw new InferenceException($"OpenVINO says: {message ?? $"status {status}"}");
    }

    // In C, the pairs of settings are variadic. Linux passes those as it does any pointer.
    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ov_core_compile_model(
        nint core, nint model, string device, nuint settings, out nint compiled, string key, string value);

    [LibraryImport(Library)]
    private static partial int ov_core_create(out nint core);

    [LibraryImport(Library)]
    private static partial int ov_core_get_available_devices(nint core, out NameList devices);

    [LibraryImport(Library)]
    private static partial void ov_available_devices_free(ref NameList devices);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ov_core_read_model(nint core, string path, string? weights, out nint model);

    [LibraryImport(Library)]
    private static partial int ov_partial_shape_create_static(long rank, ReadOnlySpan<long> sizes, out PartialShape shape);

    [LibraryImport(Library)]
    private static partial void ov_partial_shape_free(ref PartialShape shape);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ov_model_reshape_input_by_name(nint model, string name, PartialShape shape);

    [LibraryImport(Library)]
    private static partial void ov_model_free(nint model);

    [LibraryImport(Library)]
    private static partial int ov_compiled_model_create_infer_request(nint compiled, out nint request);

    [LibraryImport(Library)]
    private static partial void ov_compiled_model_free(nint compiled);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ov_infer_request_get_tensor(nint request, string name, out nint tensor);

    [LibraryImport(Library)]
    private static partial int ov_infer_request_infer(nint request);

    [LibraryImport(Library)]
    private static partial void ov_infer_request_free(nint request);

    [LibraryImport(Library)]
    private static partial int ov_tensor_get_shape(nint tensor, out Shape shape);

    [LibraryImport(Library)]
    private static partial int ov_shape_free(ref Shape shape);

    [LibraryImport(Library)]
    private static partial int ov_tensor_get_byte_size(nint tensor, out nuint size);

    [LibraryImport(Library)]
    private static partial int ov_tensor_data(nint tensor, out nint data);

    [LibraryImport(Library)]
    private static partial void ov_tensor_free(nint tensor);

    [LibraryImport(Library)]
    private static partial nint ov_get_last_err_msg();

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct NameList(nint Names, nuint Count);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Shape(long Rank, nint Sizes);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PartialShape(long LeastRank, long MostRank, nint Sizes);
}
