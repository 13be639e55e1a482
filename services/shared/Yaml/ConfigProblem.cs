namespace Egret.Config;

public enum ProblemSeverity
{
    Warning,
    Error,
}

/// <summary>Something to tell the author of a file. It holds no secret.</summary>
/// <param name="Line">From 1, or 0 when it concerns the whole file.</param>
/// <param name="Key">The dotted path of the key as the file has it, or empty.</param>
public sealed record ConfigProblem(ProblemSeverity Severity, string File, int Line, string Key, string Message)
{
    public override string ToString() =>
        $"{File}{(Line > 0 ? $":{Line}" : "")}: " +
        $"{(Severity == ProblemSeverity.Warning ? "warning: " : "")}{(Key == "" ? "" : $"{Key}: ")}{Message}";
}
