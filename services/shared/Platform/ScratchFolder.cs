namespace Egret.Platform;

/// <summary>A private folder that outlasts a crash of this process, but not a restart of Egret.</summary>
public sealed record ScratchFolder(string Path);
