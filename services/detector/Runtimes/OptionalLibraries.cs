using System.Runtime.InteropServices;

namespace Egret.Detector.Runtimes;

/// <summary>The runtimes that a user may have installed. Each goes by several names, or by the path in a variable.</summary>
internal static class OptionalLibraries
{
    public const string Tflite = "tensorflowlite_c";
    public const string EdgeTpu = "edgetpu";
    public const string OpenVino = "openvino_c";

    static OptionalLibraries() =>
        NativeLibrary.SetDllImportResolver(typeof(OptionalLibraries).Assembly, (name, _, _) => Load(name));

    /// <summary>Must have said yes before any of the library's functions is called.</summary>
    public static bool Has(string library) => Load(library) != 0;

    /// <summary>Says of a missing one that it is not installed, or why it does not load.</summary>
    public static string Absence(string library) => Named(library) is { } path
        ? $"named in {VariableOf(library)}, but cannot be loaded ({WhyNot(path)})"
        : $"not installed, nor named in {VariableOf(library)}";

    /// <returns>Null if the file loads.</returns>
    public static string? WhyNot(string path)
    {
        try
        {
            NativeLibrary.Load(path);
            return null;
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The loader's own words come last.
            return error.Message.Trim().Split('\n')[^1];
        }
    }

    private static string VariableOf(string library) => library switch
    {
        Tflite => "EGRET_TFLITE",
        EdgeTpu => "EGRET_EDGETPU",
        _ => "EGRET_OPENVINO",
    };

    private static string? Named(string library) =>
        Environment.GetEnvironmentVariable(VariableOf(library)) is { Length: > 0 } path ? path : null;

    private static nint Load(string library)
    {
        string[] names = library switch
        {
            not (Tflite or EdgeTpu or OpenVino) => [],
            _ when Named(library) is { } path => [path],
            Tflite => ["libtensorflowlite_c.so", "libtensorflow-lite.so", "libtensorflow-lite.so.2"],
            EdgeTpu => ["libedgetpu.so.1"],
            // OpenVINO 2026.0 is libopenvino_c.so.2600, and only its development package has the plain name.
            _ => ["libopenvino_c.so", .. Installed("libopenvino_c.so.*")],
        };
        return names.Select(name => NativeLibrary.TryLoad(name, out var handle) ? handle : 0).FirstOrDefault(each => each != 0);
    }

    private static IEnumerable<string> Installed(string pattern) =>
        ((string[])["/usr/lib", "/usr/lib/x86_64-linux-gnu", "/usr/lib/aarch64-linux-gnu", "/usr/lib64", "/usr/local/lib"])
            .Concat(Environment.GetEnvironmentVariable("LD_LIBRARY_PATH")?.Split(':') ?? [])
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.EnumerateFiles(folder, pattern, new EnumerationOptions()));
}
