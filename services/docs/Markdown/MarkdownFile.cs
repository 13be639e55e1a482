using System.Text.RegularExpressions;
using Egret.Platform;
using Markdig;
using Markdig.Syntax;

namespace Egret.Docs.Markdown;

/// <summary>A Markdown or MDX text, and the YAML blocks in it.</summary>
internal sealed partial class MarkdownFile
{
    public const string DetailsTag = "<details data-egret-docs>";
    private const string Exempt = "not-config";

    // In MDX, what stands within tags is Markdown still.
    private static readonly MarkdownPipeline ForMdx = new MarkdownPipelineBuilder().UseYamlFrontMatter().DisableHtml().Build();
    private static readonly MarkdownPipeline ForGitHub = new MarkdownPipelineBuilder().UseYamlFrontMatter().Build();

    private readonly string name;
    private readonly string mark;
    private readonly string[] lines;
    private readonly List<Lines> code;

    public MarkdownFile(string name, string text)
    {
        (this.name, mark) = (name, text.StartsWith('\uFEFF') ? "\uFEFF" : "");
        text = text[mark.Length..];
        lines = AfterLineEnd().Split(text);
        IsMdx = name.EndsWith(".mdx", StringComparison.OrdinalIgnoreCase) || Component().IsMatch(Fenced().Replace(text, ""));
        var document = Parse(text);
        var fences = document.Descendants<FencedCodeBlock>().Where(fence => fence.ClosingFencedCharCount > 0).ToList();
        code = fences.ConvertAll(LinesOf);
        BodyStart = document.FirstOrDefault() is Markdig.Extensions.Yaml.YamlFrontMatterBlock front ? front.Lines.Count + 2 : 0;
        Blocks = [.. fences.Where(fence => fence.Info?.ToLowerInvariant() is "yaml" or "yml").Select(Read)];
    }

    public bool IsMdx { get; }

    /// <summary>The first line after the front matter.</summary>
    public int BodyStart { get; }

    public List<Block> Blocks { get; }

    public IEnumerable<string> Prose => lines.Where((_, index) => !code.Exists(fence => fence.Holds(index)));

    public bool HasTextAt(int line) => line >= 0 && line < lines.Length && Bare(line) != "";

    /// <summary>Without their endings.</summary>
    public List<string> Get(Lines range) => [.. lines[range.Start..range.End].Select(line => line.TrimEnd('\r', '\n'))];

    /// <summary>The text with these stretches replaced, in the file's own line endings.</summary>
    public string With(IEnumerable<(Lines Range, List<string> Text)> edits)
    {
        var ending = lines[0].EndsWith("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        var result = lines.ToList();
        foreach (var (range, text) in edits.OrderBy(edit => edit.Range.Start).Reverse())
        {
            if (range.Start == lines.Length && !result[range.Start - 1].EndsWith('\n'))
                result[range.Start - 1] += ending;
            result.RemoveRange(range.Start, range.End - range.Start);
            result.InsertRange(range.Start, text.Select(line => line + ending));
        }

        return mark + string.Concat(result);
    }

    private static Lines LinesOf(FencedCodeBlock fence) => new(fence.Line, fence.Line + fence.Lines.Count + 2);

    [GeneratedRegex(@"(?<=\n|\r(?!\n))")]
    private static partial Regex AfterLineEnd();

    [GeneratedRegex(@"^[ \t>]*(([-*+]|\d+[.)]) +(?=<))?")]
    private static partial Regex Margin();

    [GeneratedRegex(@"^[ \t>]*<(ConfigTabs|TabItem)\b", RegexOptions.Multiline)]
    private static partial Regex Component();

    [GeneratedRegex(@"^(`{3,}).*?^\1", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fenced();

    [GeneratedRegex("""^<TabItem\b.*\bvalue=["']ui["']""")]
    private static partial Regex UiTab();

    private MarkdownDocument Parse(string text)
    {
        try
        {
            return Markdig.Markdown.Parse(text, IsMdx ? ForMdx : ForGitHub);
        }
        catch (ArgumentException error)
        {
            throw new UserErrorException($"{name} is nested too deeply to be read as Markdown.", error);
        }
    }

    private Block Read(FencedCodeBlock fence)
    {
        var range = LinesOf(fence);
        var opening = lines[range.Start];
        var indent = string.Concat(
            opening[..opening.IndexOf(fence.FencedChar)].Select(letter => letter is '>' or '\t' ? letter : ' '));
        var block = new Block($"{fence.Lines}\n", range, indent, (fence.Arguments ?? "").Split(' ').Contains(Exempt));
        return InTabs(block) ?? WithDetails(block) ?? block;
    }

    private Block? WithDetails(Block block)
    {
        var next = Find(block.Fence.End, line => line != "");
        return next < lines.Length && Bare(next).StartsWith(DetailsTag, StringComparison.Ordinal)
            ? block with { Format = DocsFormat.GitHub, Instructions = new(next + 1, Closing(next, "</details>")) }
            : null;
    }

    private Block? InTabs(Block block)
    {
        var start = Enumerable.Range(0, block.Fence.Start).LastOrDefault(
            line => Bare(line).StartsWith("<ConfigTabs", StringComparison.Ordinal) || Bare(line) == "</ConfigTabs>", -1);
        if (start < 0 || Bare(start) == "</ConfigTabs>")
            return null;
        var end = Closing(start, "</ConfigTabs>");
        var tab = Find(start, UiTab().IsMatch);
        var ui = tab < end ? new Lines(tab + 1, Closing(tab, "</TabItem>")) : (Lines?)null;
        var isDescribed = code.Find(fence => fence.Start > start && ui?.Holds(fence.Start) != true) == block.Fence;
        return block with { Format = DocsFormat.Docusaurus, Instructions = isDescribed ? ui : null };
    }

    private int Closing(int opening, string tag) => Find(opening, line => line == tag) is var end && end < lines.Length
        ? end
        : throw new UserErrorException($"{name}:{opening + 1}: This tag has no {tag} on a line of its own. Add it.");

    private int Find(int from, Func<string, bool> matches) =>
        Enumerable.Range(from, lines.Length - from).FirstOrDefault(line => matches(Bare(line)), lines.Length);

    // A line of code stands for itself alone, whatever it looks like.
    private string Bare(int line) =>
        code.Exists(fence => fence.Holds(line)) ? "code" : Margin().Replace(lines[line], "").TrimEnd();
}
