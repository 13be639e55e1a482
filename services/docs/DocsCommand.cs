using System.Text;
using Egret.Docs.Instructions;
using Egret.Platform;

namespace Egret.Docs;

/// <summary>Gives the YAML examples in Markdown files the matching instructions for the settings pages.</summary>
public sealed class DocsCommand(DocsOptions options, TextWriter output)
{
    internal Ui Ui { get; init; } = Ui.Load();

    /// <summary>Returns false if a check has found a fault.</summary>
    public bool Run(IReadOnlyList<string> paths)
    {
        try
        {
            var sources = Sources.Find(paths, options.OutDir);
            // Every file is worked out before any is written, so that a fault in one leaves all as they were.
            var pages = sources.Where(source => source.IsMarkdown).Select(Process).ToList();
            if (options.Mode is DocsMode.Inject or DocsMode.Regenerate)
                Deliver(sources, pages);
            var (examples, changed, invalid) =
                (pages.Sum(page => page.Run.Examples), pages.Sum(page => page.Run.Changed), pages.Sum(page => page.Run.Invalid));
            output.WriteLine($"{examples} config example{(examples == 1 ? "" : "s")}: {Summary(changed, invalid)}");
            return options.Mode != DocsMode.Check || changed + invalid == 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException(error.Message, error);
        }
    }

    private Page Process(SourceFile source)
    {
        var text = source.Read();
        var run = new PageRun(source.Path, text, Ui, options, output);
        return new(source, run, text, run.Run());
    }

    private void Deliver(List<SourceFile> sources, List<Page> pages)
    {
        if (options is { OutDir: { } folder, DryRun: false })
        {
            foreach (var source in sources)
            {
                var copy = Path.Combine(folder, source.Mirrored);
                Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
                File.Delete(copy);
                using var from = File.OpenRead(source.Path);
                using var to = File.Create(copy);
                from.CopyTo(to);
            }
        }

        foreach (var (source, _, before, after) in pages.Where(page => page.Before != page.After))
        {
            var target = options.OutDir is null ? source.Path : Path.Combine(options.OutDir, source.Mirrored);
            if (!options.DryRun)
                File.WriteAllBytes(target, Encoding.UTF8.GetBytes(after));
            output.WriteLine(options.DryRun ? PageRun.Diff(before, after, source.Path) : $"Wrote {target}");
        }
    }

    private string Summary(int changed, int invalid) => options.Mode switch
    {
        DocsMode.Preview => $"{changed} could have instructions.{(changed > 0 ? " --inject adds them." : "")}",
        DocsMode.Check =>
            $"{invalid} with errors, {changed} with stale instructions.{(changed > 0 ? " --regenerate renews them." : "")}",
        DocsMode.Inject => $"{changed} {(options.DryRun ? "would be " : "")}given instructions.",
        _ => $"{changed} {(options.DryRun ? "would be " : "")}given new instructions.",
    };

    private sealed record Page(SourceFile Source, PageRun Run, string Before, string After);
}
