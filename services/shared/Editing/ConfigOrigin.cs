using Egret.Config;

namespace Egret.Editing;

/// <summary>Why a config is not written to.</summary>
public enum ReadOnlyCause
{
    /// <summary>By its permissions, or its volume's.</summary>
    File,

    /// <summary>It is the output of <c>egret config build</c>, or compressed as that may be.</summary>
    Built,

    ConfigMap,

    /// <summary>By <c>--read-only-config</c>.</summary>
    Flag,
}

/// <summary>Where the config in force came from.</summary>
/// <param name="Path">Null if from no file.</param>
/// <param name="ReadOnly">What the file itself cannot tell.</param>
public sealed record ConfigOrigin(string? Path, ReadOnlyCause? ReadOnly = null)
{
    /// <summary>Those with which it was read.</summary>
    public ConfigEnvironment Environment { get; init; } = new();
}
