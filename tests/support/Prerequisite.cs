namespace Egret.Testing;

/// <summary>
/// Programs and files that tests need. A missing one fails in CI; elsewhere the test skips and says how to get it.
/// </summary>
public static class Prerequisite
{
    // xunit reports an exception whose message starts so as a skip.
    private const string SkipToken = "$XunitDynamicSkip$";

    /// <summary>A program on the PATH, or one that <c>tools/test</c> installed from conda-forge.</summary>
    public static string Program(string name, string howToGetIt = "run tools/test, which installs it") =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':')
            .Concat([Repository.PathOf("artifacts/conda/bin"), Repository.PathOf("artifacts/conda/sbin")])
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists)
        ?? throw Missing($"{name} is not installed: {howToGetIt}.");

    /// <summary>The system's Python, given that Debian's package of this module is installed.</summary>
    public static string PythonWith(string module)
    {
        Existing($"/usr/lib/python3/dist-packages/{module}", "run tools/test, which installs it");
        return "/usr/bin/python3";
    }

    /// <summary>A file or folder of the test data that is kept beside the checkout.</summary>
    public static string SharedFile(string relative) =>
        Existing(Repository.PathOf($"../shared/{relative}"), "it is test data kept outside the repository");

    /// <summary>A folder that holds yolox_nano.onnx.</summary>
    public static string Models =>
        Path.GetDirectoryName(
            Existing(
                Path.Combine(
                    Environment.GetEnvironmentVariable("EGRET_MODELS") ?? Repository.PathOf("../shared/data/models"),
                    "yolox_nano.onnx"),
                "set EGRET_MODELS to a folder that holds it")
        )!;

    /// <summary>People crossing a car park: 768×576, 10 frames a second, 795 frames.</summary>
    public static string DemoFootage =>
        Existing(Repository.PathOf("artifacts/footage/vtest.avi"), "run tools/test, which fetches it");

    private static string Existing(string path, string advice) =>
        Path.Exists(path) ? path : throw Missing($"{path} is missing: {advice}.");

    private static InvalidOperationException Missing(string message) =>
        new(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")) ? SkipToken + message : message);
}
