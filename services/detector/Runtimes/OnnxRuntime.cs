using System.Runtime.InteropServices;
using Egret.Os;
using Egret.Platform;
using Microsoft.ML.OnnxRuntime;

namespace Egret.Detector.Runtimes;

/// <summary>The ONNX Runtime library: Egret's own, or the one that <c>EGRET_ONNXRUNTIME</c> names.</summary>
internal static class OnnxRuntime
{
    private static readonly Lazy<OrtEnv> Library = new(Load);

    public static string Version => Library.Value.GetVersionString();

    public static bool HasCuda => Providers.Contains("CUDAExecutionProvider");

    public static bool HasTensorRt => Providers.Contains("TensorrtExecutionProvider");

    public static string[] Providers => Library.Value.GetAvailableProviders();

    public static SessionOptions Options(GraphOptimizationLevel optimisation)
    {
        _ = Library.Value;
        // One thread a call does the most work per core. A memory pattern is kept for each input shape, and there are many.
        var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            InterOpNumThreads = 1,
            EnableMemoryPattern = false,
            GraphOptimizationLevel = optimisation,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        return options;
    }

    /// <summary>The runtime's message, without the places in its source that it passed through.</summary>
    public static string CauseOf(Exception error)
    {
        var line = error.Message.ReplaceLineEndings(" ").Trim();
        var cause = line.LastIndexOf(" : ", StringComparison.Ordinal) is > 0 and var last ? line[(last + 3)..] : line;
        return cause[..Math.Min(cause.Length, 300)].TrimEnd('.', ' ');
    }

    private static OrtEnv Load()
    {
        // The runtime reads the C library's environment, which .NET's own setter does not reach.
        Libc.SetVariable("ORT_DISABLE_TELEMETRY", "1", overwrite: true);
        var path = Environment.GetEnvironmentVariable("EGRET_ONNXRUNTIME");
        if (path is { Length: > 0 })
            Use(path);
        try
        {
            // What goes wrong arrives as an exception too, and is then logged once.
            var options = new EnvironmentCreationOptions { logId = "egret", logLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
            return OrtEnv.IsCreated ? OrtEnv.Instance() : OrtEnv.CreateInstanceWithOptions(ref options);
        }
        catch (TypeInitializationException error)
        {
            throw new UserErrorException(
                path is { Length: > 0 }
                    ? $"{path} is not a version of ONNX Runtime that this build can use. "
                        + "Build with -p:OnnxRuntimeVersion=VERSION, naming its version or an earlier one."
                    : "ONNX Runtime cannot be loaded. Name a libonnxruntime.so in EGRET_ONNXRUNTIME.",
                error);
        }
    }

    private static void Use(string path)
    {
        if (OptionalLibraries.WhyNot(path) is { } cause)
            throw new UserErrorException($"EGRET_ONNXRUNTIME cannot be loaded: {cause}. Name a libonnxruntime.so.");
        var own = NativeLibrary.Load(path);
        NativeLibrary.SetDllImportResolver(
            typeof(OrtEnv).Assembly, (name, _, _) => name is "onnxruntime" or "onnxruntime.dll" ? own : 0);
    }
}
