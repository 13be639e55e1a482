using Egret.Config;

namespace Egret.Docs;

public enum DocsFormat
{
    /// <summary>A section that folds away, under the YAML.</summary>
    GitHub,

    /// <summary>A tab beside the YAML.</summary>
    Docusaurus,
}

public enum DocsMode
{
    Preview,
    Inject,
    Regenerate,
    Check,
}

public sealed record DocsOptions(DocsMode Mode)
{
    /// <summary>For bare blocks. Absent: Docusaurus in a file that is MDX, and GitHub in any other.</summary>
    public DocsFormat? Format { get; init; }

    public bool DryRun { get; init; }

    /// <summary>Where a copy of everything is written, in place of the files themselves.</summary>
    public string? OutDir { get; init; }

    /// <summary>Whether each example must be a whole config, with an input for each camera.</summary>
    public bool Whole { get; init; }

    public bool Verbose { get; init; }

    public IReadOnlyList<Dialect> Dialects { get; init; } = [];
}
