using Egret.Config.Yaml;

namespace Egret.Config;

/// <summary>One reading of one file: where it is, what else was opened for it, and what is wrong with it.</summary>
public sealed class Reading(string path, Surroundings surroundings, ProblemList problems)
{
    public string Folder { get; } = Path.GetDirectoryName(Path.GetFullPath(path is "" ? "." : path)) ?? "/";

    public Surroundings Surroundings => surroundings;

    public ProblemList Problems => problems;

    public HashSet<string> Files { get; } = [];

    public string PathOf(string relative) => Path.Combine(Folder, relative);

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
