using Egret.ConfigBuilder.Compiling;

namespace Egret.ConfigBuilder.Output;

/// <summary>Takes a good build to wherever the options say.</summary>
internal static class BuildPublisher
{
    public const string CommitComment = "# Built from commit ";
    private const string FolderComment = "# Built from a folder by egret config build. The next build replaces this file.\n";

    public static string Render(string yaml, BuildOptions options) =>
        options.ConfigMap is not null ? Manifests.WriteConfigMap(yaml, options)
        : options.Commit is not null ? $"{CommitComment}{options.Commit}\n{yaml}"
        : yaml;

    /// <summary>Returns the places written to.</summary>
    public static async Task<List<string>> DeliverAsync(Compiled build, BuildOptions options, CancellationToken ct)
    {
        List<string> places = [];
        var text = options.Out is null ? null : Render(build.Yaml!, options);
        if (options.Apply)
        {
            using var cluster = new KubernetesTarget(options);
            await cluster.ApplyAsync(build.Yaml!, build.Secrets, options.Commit, ct);
            places.Add($"ConfigMap {(build.Secrets.Count > 0 ? "and Secret " : "")}{cluster.Target}");
        }

        if (options.SecretOut is { } secretFile)
        {
            OutputFile.Write(secretFile, Manifests.WriteSecret(build.Secrets, options), isSecret: true);
            places.Add(secretFile);
        }

        if (options.Out is { } file)
        {
            // The settings pages know a built file by its first line, and leave it alone.
            OutputFile.Write(file, options is { ConfigMap: null, Commit: null } ? FolderComment + text : text!);
            places.Add(file);
        }

        return places;
    }
}
