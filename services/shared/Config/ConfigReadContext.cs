using Egret.Config.Yaml;

namespace Egret.Config;

/// <summary>One reading of one file: where it is, what else was opened for it, and what is wrong with it.</summary>
public sealed class ConfigReadContext(string path, ConfigEnvironment environment, ProblemList problems)
{
    public string Folder { get; } = Path.GetDirectoryName(Path.GetFullPath(path is "" ? "." : path)) ?? "/";

    public ConfigEnvironment Environment => environment;

    public ProblemList Problems => problems;

    public HashSet<string> Files { get; } = [];

    public string PathOf(string relative) => Path.Combine(Folder, relative);

    /// <summary>Makes the paths under these keys start from the config's folder. An empty one is taken out.</summary>
    public void Locate(Mapping section, params string[] keys)
    {
        foreach (var key in keys)
        {
            if (section[key] is Scalar file)
                section[key] = file.Text == "" ? null : file with { Text = PathOf(file.Text) };
        }
    }

    /// <summary>Whether a file exists, noting that the config depends on the answer.</summary>
    public bool Consult(string file)
    {
        Files.Add(file);
        return File.Exists(file);
    }

    /// <summary>A section, or null with an error if something else was written.</summary>
    public Mapping? Section(Node? node)
    {
        if (node is { IsNull: false } and not Mapping)
            problems.Error(node.Place, "Expected a section of keys with values.");
        return node as Mapping;
    }
}
