namespace Egret.Platform;

/// <summary>The folder named by <c>--data</c>. Everything stored lives under it.</summary>
public sealed class DataFolder(string root)
{
    public string Root { get; } = Path.GetFullPath(root);

    /// <summary>The path of an entry in the folder. Names come from code or checked config, never from a request.</summary>
    public string PathOf(params ReadOnlySpan<string> names) => Path.Combine([Root, .. names]);
}
