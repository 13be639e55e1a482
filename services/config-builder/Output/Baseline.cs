using Egret.Config;
using Egret.Config.Yaml;
using Egret.ConfigBuilder.Compiling;
using Egret.Platform;

namespace Egret.ConfigBuilder.Output;

/// <summary>Compares a build with an earlier one. References are compared by name, so no secret is needed.</summary>
internal static class Baseline
{
    /// <param name="earlier">A source folder, a config or a ConfigMap's manifest. Absent: what the build would replace.</param>
    public static async Task<ConfigChange> CompareAsync(string yaml, string? earlier, BuildOptions options, CancellationToken ct)
    {
        var problems = new ProblemList();
        var before = earlier switch
        {
            not null when Directory.Exists(earlier) => FromFolder(earlier, options, problems),
            not null => FromFile(earlier, problems),
            _ when options.Out is { } file && !options.Apply => File.Exists(file) ? FromFile(file, problems) : "",
            _ when options.ConfigMap is not null => await FromClusterAsync(options, problems, ct),
            _ => throw new UserErrorException(
                "--diff needs something to compare with: a folder or a file after it, --out or --configmap."),
        };
        var old = before is null ? new(null, problems.ToList()) : Read(before, options);
        return old.Config is null
            ? throw new UserErrorException(
                $"--diff: the earlier config has an error, so mend it or leave --diff out. {old.Errors.First()}")
            : ConfigChange.Between(old.Config, Read(yaml, options).Config!);
    }

    private static ConfigResult Read(string yaml, BuildOptions options) =>
        ConfigFile.Parse(yaml, Manifests.Key, new() { RunsElsewhere = true, Variable = _ => null, Dialects = options.Dialects });

    private static string? FromFolder(string folder, BuildOptions options, ProblemList problems)
    {
        var build = Compiler.Compile(folder, options with { Apply = false, SecretOut = null });
        foreach (var problem in build.Problems)
            problems.Add(problem);
        return build.Yaml;
    }

    private static string? FromFile(string file, ProblemList problems)
    {
        if (TextFile.Read(file, new(file), problems) is not { } text || YamlReader.Parse(text, file, problems) is not { } root)
            return null;
        if (root.Text("kind") != "ConfigMap")
            return text;
        if (root.Section("binaryData")?.Text(Manifests.Key) is not { } packed)
            return root.Section("data")?.Text(Manifests.Key) ?? "";
        return TextFile.Decode(
            System.Buffers.Text.Base64.IsValid(packed) ? Convert.FromBase64String(packed) : [0x1F, 0x8B], new(file), problems);
    }

    private static async Task<string?> FromClusterAsync(BuildOptions options, ProblemList problems, CancellationToken ct)
    {
        using var cluster = new KubernetesTarget(options);
        var text = await cluster.ReadAsync(ct) is { } map ? Manifests.ConfigIn(map, new(cluster.Target), problems) : null;
        return problems.HasErrors ? null : text ?? "";
    }
}
