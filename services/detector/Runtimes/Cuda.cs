using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.ML.OnnxRuntime;

namespace Egret.Detector.Runtimes;

/// <summary>NVIDIA's GPUs, through ONNX Runtime's providers for CUDA and TensorRT.</summary>
internal static partial class Cuda
{
    private const string Driver = "libcuda.so.1";

    public static bool TensorRtIsInstalled =>
        Enumerable.Range(8, 4).Any(major => NativeLibrary.TryLoad($"libnvinfer.so.{major}", out _));

    /// <summary>The driver counts, and numbers from 0, only those that <c>CUDA_VISIBLE_DEVICES</c> allows.</summary>
    public static int CountGpus() =>
        NativeLibrary.TryLoad(Driver, out _) && cuInit(0) == 0 && cuDeviceGetCount(out var count) == 0 ? count : 0;

    public static OnnxNetwork Open(string path, Graph graph, int gpu) =>
        OnnxNetwork.Open(path, graph, options => AddCuda(options, gpu));

    /// <summary>Building an engine takes minutes. It is kept under <paramref name="cache"/>.</summary>
    public static OnnxNetwork OpenWithTensorRt(string path, Graph graph, int gpu, int maxBatch, string cache) =>
        OnnxNetwork.Open(path, graph, options =>
        {
            Require(OnnxRuntime.HasTensorRt, "TensorRT");
            // The runtime names an engine after the graph, not its weights, and would use a stale one.
            using var file = File.OpenRead(path);
            var folder = Path.Combine(cache, Convert.ToHexStringLower(SHA256.HashData(file))[..16]);
            using var tensorRt = new OrtTensorRTProviderOptions();
            tensorRt.UpdateOptions(
                TensorRtSettings(graph, gpu, maxBatch, folder, Environment.GetEnvironmentVariable("TRT_FLOAT_PRECISION")));
            options.AppendExecutionProvider_Tensorrt(tensorRt);
            Directory.CreateDirectory(folder);
            AddCuda(options, gpu);
        });

    public static Dictionary<string, string> TensorRtSettings(Graph graph, int gpu, int maxBatch, string cache, string? precision)
    {
        Dictionary<string, string> settings = new()
        {
            ["device_id"] = gpu.ToString(CultureInfo.InvariantCulture),
            ["trt_fp16_enable"] = precision?.Trim() == "32" ? "0" : "1",
            ["trt_engine_cache_enable"] = "1",
            ["trt_engine_cache_path"] = cache,
            ["trt_timing_cache_enable"] = "1",
            ["trt_timing_cache_path"] = cache,
        };
        if (!graph.TakesBatches)
            return settings;

        // Without a profile, each new size of batch would build another engine.
        string Shapes(int batch) =>
            $"{graph.Picture.Name}:{string.Join('x', new NetworkInput(default, batch, graph.Width, graph.Height).Shape(graph))}"
            + (graph.Sizes is { } sizes ? $",{sizes.Name}:{batch}x2" : "");
        settings["trt_profile_min_shapes"] = settings["trt_profile_opt_shapes"] = Shapes(1);
        settings["trt_profile_max_shapes"] = Shapes(maxBatch);
        return settings;
    }

    private static void AddCuda(SessionOptions options, int gpu)
    {
        Require(OnnxRuntime.HasCuda, "CUDA");
        using var cuda = new OrtCUDAProviderOptions();
        cuda.UpdateOptions(new()
        {
            ["device_id"] = gpu.ToString(CultureInfo.InvariantCulture),
            ["arena_extend_strategy"] = "kSameAsRequested",
            ["cudnn_conv_algo_search"] = "HEURISTIC",
        });
        options.AppendExecutionProvider_CUDA(cuda);
    }

    private static void Require(bool present, string provider)
    {
        if (!present)
            throw new InferenceException($"this build has no {provider}; build with -p:Gpu=true, or set EGRET_ONNXRUNTIME");
    }

    [LibraryImport(Driver)]
    private static partial int cuInit(uint flags);

    [LibraryImport(Driver)]
    private static partial int cuDeviceGetCount(out int count);
}
