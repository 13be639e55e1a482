using Egret.Config.Binding;
using Egret.Config.Dialects;
using Egret.Config.Resolving;
using Egret.Config.Yaml;

namespace Egret.Config;

/// <summary>Reads a config file, native or Frigate's or in a given dialect. It never throws for a fault in the file.</summary>
public static class ConfigFile
{
    /// <summary>Every key that may stand at the top of a file.</summary>
    public static IEnumerable<string> RootKeys => UnknownKey.NamesIn(typeof(EgretConfig));

    public static ConfigResult Load(string path, ConfigEnvironment? environment = null)
    {
        var problems = new ProblemList();
        path = Locate(path);
        return Resolve(YamlReader.Load(path, problems), path, problems, environment);
    }

    /// <param name="path">Names the file in messages; relative paths in it start from its folder.</param>
    public static ConfigResult Parse(string text, string path = "config.yml", ConfigEnvironment? environment = null)
    {
        var problems = new ProblemList();
        return Resolve(YamlReader.Parse(text, path, problems), path, problems, environment);
    }

    /// <summary>Reads nodes that were put together from any number of files. They are left as they are.</summary>
    /// <param name="problems">Those found so far, to be reported with the rest.</param>
    public static ConfigResult Resolve(Mapping? root, string path, ProblemList problems, ConfigEnvironment? environment = null)
    {
        if (root is null)
            return new(null, problems.ToList());
        var context = new ConfigReadContext(path, environment ?? new(), problems);
        return Resolver.Resolve(NativeKeys.Rewrite((Mapping)root.Copy(), context), context) with
        {
            Files = context.Files,
            IsDoodsFile = context.Environment.DialectOf(root)?.Syntax == ConfigSyntax.Doods,
        };
    }

    /// <summary>The file as native YAML, or null if it has errors. Its references stay references, and need not be set.</summary>
    public static (string? Yaml, IReadOnlyList<ConfigProblem> Problems) Convert(
        string path, ConfigEnvironment? environment = null)
    {
        var problems = new ProblemList();
        path = Locate(path);
        if (YamlReader.Load(path, problems) is not { } root)
            return (null, problems.ToList());
        environment ??= new();
        var native = NativeKeys.Rewrite(root, new(path, environment, problems));
        var result = Resolver.Resolve(native, new(path, environment with { RunsElsewhere = true }, problems));
        return (result.Config is null ? null : YamlWriter.Write(native), result.Problems);
    }

    /// <summary>Text that a config file reads back as <paramref name="text"/>, braces and all.</summary>
    public static string Escape(string text) => References.Escape(text);

    /// <summary>The path, or if nothing is there, its twin that ends in .yaml for .yml or the other way round.</summary>
    public static string Locate(string path)
    {
        var twin = Path.GetExtension(path) switch
        {
            ".yml" => Path.ChangeExtension(path, ".yaml"),
            ".yaml" => Path.ChangeExtension(path, ".yml"),
            _ => path,
        };
        return !Path.Exists(path) && File.Exists(twin) ? twin : path;
    }
}
