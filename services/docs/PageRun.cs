using DiffPlex.Renderer;
using Egret.Docs.Instructions;
using Egret.Docs.Markdown;

namespace Egret.Docs;

/// <summary>One mode's work on one file.</summary>
internal sealed class PageRun(string path, string text, Ui ui, DocsOptions options, TextWriter output)
{
    private readonly MarkdownFile file = new(path, text);
    private readonly List<(Lines Range, List<string> Text)> edits = [];
    private bool needsImports;

    public int Examples { get; private set; }

    /// <summary>The examples that were shown, given instructions, or found to have stale ones.</summary>
    public int Changed { get; private set; }

    public int Invalid { get; private set; }

    public static string Diff(string before, string after, string name) =>
        UnidiffRenderer.GenerateUnidiff(before, after, name, $"{name} (generated)", ignoreWhitespace: false);

    /// <summary>Returns the text as it is to be.</summary>
    public string Run()
    {
        foreach (var block in file.Blocks)
        {
            var example = new Example(block.Yaml, path, options.Dialects);
            if (block.IsExempt || !example.IsConfig)
            {
                Explain(block, block.IsExempt ? "skipped: it is marked not-config" : "skipped: its keys are not the config's");
                continue;
            }

            Examples++;
            if (options.Mode == DocsMode.Check)
                Validate(block, example);
            if (options.Mode is DocsMode.Preview or DocsMode.Inject)
                Add(block, example);
            else
                Renew(block, example);
        }

        return file.With(needsImports ? [Wrapping.Imports(file), .. edits] : edits);
    }

    private void Validate(Block block, Example example)
    {
        var errors = example.Errors(mayBePart: !options.Whole).ToList();
        Invalid += errors.Count > 0 ? 1 : 0;
        foreach (var error in errors)
            output.WriteLine(error.File == path ? error with { Line = block.Fence.Start + 1 + error.Line } : error);
    }

    private void Add(Block block, Example example)
    {
        if (block.Format is not null)
        {
            Explain(block, "skipped: it has instructions already");
            return;
        }

        var format = options.Format ?? (file.IsMdx ? DocsFormat.Docusaurus : DocsFormat.GitHub);
        if (example.Instructions(ui, format, reason => Explain(block, reason)) is not [_, ..] instructions)
        {
            Explain(block, "skipped: the forms have none of it");
            return;
        }

        Changed++;
        if (options.Mode == DocsMode.Preview)
        {
            output.WriteLine($"{PlaceOf(block)}\n\n{string.Join('\n', instructions)}\n");
            return;
        }

        edits.Add(Wrapping.Wrap(file, block, format, instructions));
        needsImports |= format == DocsFormat.Docusaurus;
    }

    private void Renew(Block block, Example example)
    {
        if (block is not { Format: { } format, Instructions: { } range })
        {
            Explain(block, "skipped: it has no instructions");
            return;
        }

        var instructions = example.Instructions(ui, format, reason => Explain(block, reason));
        var fresh = Wrapping.Padded(
            block, instructions is [] ? ["The forms have no field for this. Use the YAML."] : instructions);
        var present = file.Get(range);
        if (Gist(present) == Gist(fresh))
        {
            Explain(block, "unchanged");
            return;
        }

        Changed++;
        if (options.Mode == DocsMode.Check)
            output.WriteLine($"{PlaceOf(block)}: The instructions are out of date.\n{Diff(Gist(present), Gist(fresh), path)}");
        else
            edits.Add((range, fresh));
    }

    private static string Gist(List<string> lines) => string.Join('\n', lines.Select(line => line.TrimEnd())).Trim('\n');

    private string PlaceOf(Block block) => $"{path}:{block.Fence.Start + 1}";

    private void Explain(Block block, string message)
    {
        if (options.Verbose)
            output.WriteLine($"{PlaceOf(block)}: {message}");
    }
}
