using System.Text;
using Egret.Platform;

namespace Egret.Docs;

/// <param name="Mirrored">Its path under <c>--outdir</c>.</param>
internal sealed record SourceFile(string Path, string Mirrored)
{
    private const int LargestBytes = 2 << 20;

    public bool IsMarkdown => System.IO.Path.GetExtension(Path).ToLowerInvariant() is ".md" or ".mdx" or ".markdown";

    /// <summary>With its byte order mark, if it has one.</summary>
    public string Read()
    {
        if (new FileInfo(Path).Length > LargestBytes)
            throw new UserErrorException($"{Path} is larger than {LargestBytes >> 20} MiB. Check that it is the right file.");
        var bytes = File.ReadAllBytes(Path);
        return System.Text.Unicode.Utf8.IsValid(bytes) && !bytes.Contains<byte>(0)
            ? Encoding.UTF8.GetString(bytes)
            : throw new UserErrorException($"{Path} is not UTF-8. Save it as that.");
    }
}

internal static class Sources
{
    /// <summary>The files that are named, and those in the folders that are, but for hidden ones and packages.</summary>
    public static List<SourceFile> Find(IReadOnlyList<string> paths, string? outDir)
    {
        var skipped = outDir is null ? null : Path.TrimEndingDirectorySeparator(Path.GetFullPath(outDir));
        List<SourceFile> found = [];
        foreach (var path in paths)
        {
            var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
            if (Directory.Exists(path))
                found.AddRange(Within(path, paths.Count == 1 ? "" : name, skipped));
            else if (!File.Exists(path))
                throw new UserErrorException($"{path} does not exist. Name Markdown files, or folders of them.");
            else if (new SourceFile(path, name) is { IsMarkdown: true } file)
                found.Add(file);
            else
                throw new UserErrorException($"{path} is not Markdown. Name a file that ends in .md or .mdx.");
        }

        found = [.. found.DistinctBy(file => Path.GetFullPath(file.Path))];
        if (!found.Exists(file => file.IsMarkdown))
            throw new UserErrorException($"There is no Markdown file in {string.Join(", ", paths)}.");
        if (skipped is not null
            && found.Find(file => Path.GetFullPath(file.Path) == Path.Combine(skipped, file.Mirrored)) is { } own)
        {
            throw new UserErrorException($"--outdir would overwrite {own.Path}. Name another folder.");
        }

        return skipped is not null && found.GroupBy(file => file.Mirrored).FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new UserErrorException($"Two files would both become {clash.Key} in --outdir. Name the folder above them.")
            : found;
    }

    private static IEnumerable<SourceFile> Within(string folder, string mirrored, string? skipped) =>
        new DirectoryInfo(folder).EnumerateFileSystemInfos()
            .Where(entry => entry.Name is not ("node_modules" or ['.', ..]) && entry.FullName != skipped)
            .OrderBy(entry => entry.Name, StringComparer.Ordinal)
            .SelectMany(entry => entry switch
            {
                FileInfo => [new(Path.Combine(folder, entry.Name), Path.Combine(mirrored, entry.Name))],
                // A link to a folder may lead in a circle.
                { LinkTarget: not null } => [],
                _ => Within(Path.Combine(folder, entry.Name), Path.Combine(mirrored, entry.Name), skipped),
            });
}
