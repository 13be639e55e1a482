using Egret.Edge.Settings;

namespace Egret.Edge.Tests;

/// <summary>Settings from a few lines of YAML.</summary>
internal static class Files
{
    public const string Head = "node: {name: Barn}\nhub_address: {H1: 'tcp://127.0.0.1:5555'}\n";

    public static NodeSettings Good(string yaml)
    {
        var file = NodeFile.Parse(yaml);
        return file.Settings ?? throw new InvalidOperationException($"{string.Join('\n', file.Problems)}\n{yaml}");
    }

    /// <summary>The YAML as the content of the section at a dotted path.</summary>
    public static string Under(string path, string yaml) => path.Split('.').Reverse()
        .Aggregate(yaml, (inner, key) => $"{key}:\n  {inner.Replace("\n", "\n  ", StringComparison.Ordinal)}");

    public static CameraSettings Camera(string yaml, string label = "P1") =>
        Good(Head + Under($"cameras.{label}", yaml)).Cameras[0];

    public static T Detector<T>(string kind, string yaml)
        where T : DetectorSettings => (T)Camera(Under($"detectors.{kind}", yaml)).Detectors[0];
}
