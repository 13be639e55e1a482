namespace Egret.Docs.Markdown;

/// <summary>Lines of a file, by index: from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct Lines(int Start, int End)
{
    public bool Holds(int line) => Start <= line && line < End;
}

/// <summary>A fenced block of YAML.</summary>
/// <param name="Fence">With both of its fences.</param>
/// <param name="Indent">What starts each line, within a list or a quotation.</param>
/// <param name="IsExempt">Whether its author has marked it as no config.</param>
internal sealed record Block(string Yaml, Lines Fence, string Indent, bool IsExempt)
{
    /// <summary>The form of the instructions that it has; null if it is bare.</summary>
    public DocsFormat? Format { get; init; }

    /// <summary>Those instructions. Null too for a block in tabs that is not the one that they describe.</summary>
    public Lines? Instructions { get; init; }
}
