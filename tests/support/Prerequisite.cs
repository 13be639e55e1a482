namespace Egret.Testing;

/// <summary>
/// Programs and files that tests need. A missing one fails in CI; elsewhere the test skips and says how to get it. A clone
/// that has no <c>../shared</c> beside it skips the tests that read from there, even in CI.
/// </summary>
public static class Prerequisite
{
    // xunit reports an exception whose message starts so as a skip.
    private const string SkipToken = "$XunitDynamicSkip$";

    private static readonly string[] SlowPrograms =
        ["chromium", "etcd", "mediamtx", "mosquitto", "ntfy", "prometheus", "redis-server"];

    /// <summary>A program on the PATH, or one that <c>tools/test</c> installed from conda-forge.</summary>
    public static string Program(string name)
    {
        if (SlowPrograms.Contains(name))
            SlowAttribute.Require(name);
        return (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':')
            .Concat([Repository.PathOf("artifacts/conda/bin"), Repository.PathOf("artifacts/conda/sbin")])
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists)
            ?? throw Missing($"{name} is not installed: run tools/test, which installs it.");
    }

    /// <summary>The system's Python, for a server or a peer that is written with Debian's package of this module.</summary>
    public static string PythonWith(string module)
    {
        SlowAttribute.Require($"a peer in {module}");
        Existing($"/usr/lib/python3/dist-packages/{module}", "run tools/test, which installs it");
        return "/usr/bin/python3";
    }

    /// <summary>A file or folder of the test data that is kept beside the checkout.</summary>
    public static string SharedFile(string relative) => Directory.Exists(Repository.PathOf("../shared"))
        ? Existing(Repository.PathOf($"../shared/{relative}"), "it is test data kept outside the repository")
        : throw new InvalidOperationException($"{SkipToken}It reads ../shared/{relative}, which is not part of the repository.");

    /// <summary>A folder that holds yolox_nano.onnx.</summary>
    public static string Models => Path.GetDirectoryName(
        Environment.GetEnvironmentVariable("EGRET_MODELS") is { Length: > 0 } folder
            ? Existing(Path.Combine(folder, "yolox_nano.onnx"), "set EGRET_MODELS to a folder that holds it")
            : SharedFile("data/models/yolox_nano.onnx"))!;

    /// <summary>People crossing a car park: 768×576, 10 frames a second, 795 frames.</summary>
    public static string DemoFootage =>
        Existing(Repository.PathOf("artifacts/footage/vtest.avi"), "run tools/test, which fetches it");

    private static string Existing(string path, string advice) =>
        Path.Exists(path) ? path : throw Missing($"{path} is missing: {advice}.");

    private static InvalidOperationException Missing(string message) =>
        new(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")) ? SkipToken + message : message);
}
