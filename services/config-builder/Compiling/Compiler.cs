using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.ConfigBuilder.Compiling;

/// <param name="Yaml">Null when there is an error.</param>
/// <param name="Secrets">The values that <paramref name="Yaml"/> only refers to.</param>
internal sealed record Compiled(string? Yaml, IReadOnlyDictionary<string, string> Secrets, IReadOnlyList<ConfigProblem> Problems);

/// <summary>
/// Joins a folder into one config, and checks it as Egret would, against the files and lines that it came from.
/// </summary>
internal static class Compiler
{
    public static Compiled Compile(string folder, BuildOptions options)
    {
        var problems = new ProblemList();
        var variables = new Variables(options, problems);
        var root = Read(folder, variables, problems);
        var environment = new ConfigEnvironment
        {
            RunsElsewhere = true,
            Variable = variables.Secrets.GetValueOrDefault,
            Dialects = options.Dialects,
        };
        var result = ConfigFile.Resolve(root, Path.Combine(folder, "config.yaml"), problems, environment);
        return new(result.Config is null ? null : YamlWriter.Write(root!), variables.Secrets, result.Problems);
    }

    private static Mapping? Read(string folder, Variables variables, ProblemList problems)
    {
        try
        {
            if (Directory.Exists(folder))
                return Join(new(folder, problems), variables, problems);
            problems.Error(new(folder), "This is no folder. Name the one that holds cameras/.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            problems.Error(new(folder), $"The folder cannot be read: {error.Message}");
        }

        return null;
    }

    private static Mapping Join(SourceFolder source, Variables variables, ProblemList problems)
    {
        var root = source.ReadSections();
        var templates = new Templates(variables, problems);
        templates.Load(source.ReadCameras("templates"));
        var listed = root.Take("cameras");
        if (listed is not (null or Mapping))
            problems.Error(listed.Place, "Expected cameras by name.");
        var cameras = listed as Mapping ?? new(root.Place);
        foreach (var written in source.ReadCameras("cameras").Select(each => each.Camera).OfType<Mapping>())
        {
            if (written["name"] is not Scalar label || variables.Fill(label) is not Scalar { Text: var name })
                problems.Error(written.Place, "The camera has no name. Add 'name:'.");
            else if (cameras.Entries.TryGetValue(name, out var first))
                problems.Error(label.Place, $"{SourceFolder.Where(first)} has a camera of the same name. Rename one.");
            else
                cameras[name] = (templates.Expand(written) ?? StandIn(label.Place)) with { Place = label.Place };
        }

        // Applied, an empty build would stop every recording; a wrong folder is the likelier cause.
        if (cameras.Entries.Count == 0 && listed is null && !problems.HasErrors)
            problems.Error(root.Place, "There is no camera in cameras/. Check that this is the right folder.");
        root["cameras"] = new Mapping(
            cameras.Place,
            cameras.Entries.OrderBy(each => each.Key, StringComparer.Ordinal).Select(each => (each.Key, each.Value)));
        root = (Mapping)variables.Fill(root);
        if (root.Weight() > YamlReader.MostValues)
        {
            problems.Error(
                root.Place,
                $"The config would hold more than {YamlReader.MostValues:N0} values, too many to load. Use global sections.");
        }

        return root;
    }

    // Holds the name of a camera whose template is at fault, and adds no error of its own.
    private static Mapping StandIn(Place place) => new(place, ("enabled", Scalar.Of(place, false)));
}
