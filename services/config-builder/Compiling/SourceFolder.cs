using Egret.Config;
using Egret.Config.Binding;
using Egret.Config.Resolving;
using Egret.Config.Yaml;

namespace Egret.ConfigBuilder.Compiling;

/// <summary>The YAML files of a folder, always in the same order.</summary>
internal sealed class SourceFolder(string root, ProblemList problems)
{
    private long weight;

    /// <summary>The files at the top that are named after a key of the config, such as mqtt.yml, joined.</summary>
    public Mapping ReadSections()
    {
        var sections = new Mapping(new(root));
        var keys = ConfigFile.RootKeys.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var file in FilesIn(root))
        {
            var name = Path.GetFileNameWithoutExtension(file);
            if (!keys.Contains(name))
            {
                if (name is not ("config" or "secrets" or "kustomization"))
                {
                    problems.Warn(
                        new(file),
                        $"The file is left out, since no key of the config has its name. {Spelling.Suggest(name, keys)}");
                }

                continue;
            }

            foreach (var (key, value) in Read(file)?.Entries ?? [])
            {
                if (!sections.Entries.TryAdd(key, value))
                    problems.Error(value.Place, $"This key is also in {Where(sections.Entries[key])}. Keep one.");
            }
        }

        return sections;
    }

    /// <summary>The <c>camera:</c> section of each file in a subfolder; null for a file with an error.</summary>
    public IEnumerable<(string File, Mapping? Camera)> ReadCameras(string subfolder)
    {
        var folder = Directory.EnumerateDirectories(root).Order(StringComparer.Ordinal)
            .LastOrDefault(each => Path.GetFileName(each).Equals(subfolder, StringComparison.OrdinalIgnoreCase));
        if (folder is null)
            yield break;
        foreach (var other in Directory.EnumerateFileSystemEntries(folder).Order(StringComparer.Ordinal).Where(IsStray))
            problems.Warn(new(other), $"This is left out. Only the .yml and .yaml files directly in {subfolder}/ are read.");
        foreach (var file in FilesIn(folder))
            yield return (file, Read(file) is { } document ? CameraIn(document) : null);
    }

    public static string Where(Node node) => $"{node.Place.File}:{node.Place.Line}";

    private static bool IsHidden(string path) => Path.GetFileName(path).StartsWith('.');

    private static bool IsYaml(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".yml" or ".yaml" && !Directory.Exists(path);

    private static bool IsStray(string path) =>
        !IsHidden(path) && !IsYaml(path) && !path.EndsWith(".md", StringComparison.OrdinalIgnoreCase);

    private List<string> FilesIn(string folder)
    {
        var files = Directory.EnumerateFiles(folder).Where(file => IsYaml(file) && !IsHidden(file)).Order(StringComparer.Ordinal)
            .ToList();
        if (files.Count <= CameraLimits.MostCameras)
            return files;
        problems.Error(
            new(folder), $"It holds more than {CameraLimits.MostCameras:N0} files. Share them among several folders and builds.");
        return [];
    }

    private Mapping? Read(string file)
    {
        if (weight > YamlReader.MostValues || YamlReader.Load(file, problems) is not { } document)
            return null;
        if ((weight += document.Weight()) > YamlReader.MostValues)
        {
            problems.Error(
                new(file), $"With this file, the folder holds more than {YamlReader.MostValues:N0} values. Use fewer.");
        }

        return document;
    }

    private Mapping? CameraIn(Mapping document)
    {
        foreach (var (_, other) in document.Entries.Where(
            entry => !entry.Key.Equals("camera", StringComparison.OrdinalIgnoreCase)))
        {
            problems.Error(other.Place, "The only key at the top of this file is 'camera'. Indent this under it.");
        }

        if (document.Section("camera") is null && document.Entries.Count == (document.Has("camera") ? 1 : 0))
            problems.Error(new(document.Place.File, 1), "Expected 'camera:' with keys under it. Add them, or remove the file.");
        return document.Section("camera");
    }
}
