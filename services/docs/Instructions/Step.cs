namespace Egret.Docs.Instructions;

/// <summary>Something to do on a page.</summary>
internal abstract record Step;

/// <param name="Labels">From the outermost heading to the field.</param>
/// <param name="Value">As Markdown.</param>
internal sealed record SetField(IReadOnlyList<string> Labels, string Value, string Description) : Step;

/// <param name="Text">As Markdown.</param>
internal sealed record ActionStep(string Text) : Step;

/// <param name="Path">What to click, in order.</param>
/// <param name="Camera">Words for the camera that it belongs to, if any.</param>
internal sealed record PageInstructions(string Path, string? Camera)
{
    public List<Step> Steps { get; } = [];

    /// <summary>Whether its fields go in a table with their descriptions, and not in steps.</summary>
    public bool IsTable { get; set; }
}
