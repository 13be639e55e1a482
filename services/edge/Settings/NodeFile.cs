using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.Edge.Settings;

/// <summary>An imagenode.yaml, read.</summary>
/// <param name="Settings">Null when any problem is an error.</param>
internal sealed record NodeFile(NodeSettings? Settings, IReadOnlyList<ConfigProblem> Problems, JsonObject Effective)
{
    // Only a file can be read twice, here and by whoever it turns out to be for. A pipe has no length.
    public static bool Recognises(string path) =>
        File.Exists(path) && new FileInfo(path).Length > 0
        && YamlReader.Load(path, new()) is { } root && (root.Has("node") || root.Has("hub_address"));

    public static NodeFile Load(string path)
    {
        var problems = new ProblemList();
        return Read(YamlReader.Load(path, problems), problems);
    }

    public static NodeFile Parse(string text, string path = "imagenode.yaml")
    {
        var problems = new ProblemList();
        return Read(YamlReader.Parse(text, path, problems), problems);
    }

    public string EffectiveJson() =>
        Effective.ToJsonString(new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    private static NodeFile Read(Mapping? document, ProblemList problems)
    {
        if (document is null)
            return new(null, problems.ToList(), []);
        var root = new Section(document, problems);
        var settings = NodeSettings.Read(root);
        root.RefuseUnknown();
        return new(problems.HasErrors ? null : settings, problems.ToList(), root.Effective);
    }
}
