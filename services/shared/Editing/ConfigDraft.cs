using Egret.Config;
using Egret.Editing.Files;

namespace Egret.Editing;

/// <summary>An edit that has been checked, and not yet saved.</summary>
/// <param name="Problems">With the lines of the masked text.</param>
public sealed record ConfigDraft(IReadOnlyList<ConfigProblem> Problems)
{
    public bool IsValid => Content is not null;

    /// <summary>From the file as it is to this draft. Null unless it is valid.</summary>
    public Patch? Patch { get; internal init; }

    /// <summary>What would be in force. Null unless it is valid.</summary>
    public EgretConfig? Config { get; internal init; }

    /// <summary>Secrets and all. Null unless it is valid.</summary>
    internal SavedText? Content { get; init; }

    /// <summary>Whether <paramref name="text"/> is this draft, as the config's reader decodes it.</summary>
    public bool Is(string text) => Content?.Text == text;
}
