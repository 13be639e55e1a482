namespace Egret.Config;

/// <param name="Config">Null when any problem is an error.</param>
public sealed record ConfigResult(EgretConfig? Config, IReadOnlyList<ConfigProblem> Problems)
{
    /// <summary>One line for each key that the file leaves out and whose default is not Frigate's.</summary>
    public IReadOnlyList<string> DefaultsUnlikeFrigate { get; init; } = [];

    /// <summary>Whether the file is DOODS2's, and so asks for a detector and nothing else.</summary>
    public bool IsDoodsFile { get; init; }

    /// <summary>The files that the result depends on, including those that were looked for and absent.</summary>
    internal IReadOnlyCollection<string> Files { get; init; } = [];

    public IEnumerable<ConfigProblem> Errors => Problems.Where(problem => problem.Severity == ProblemSeverity.Error);

    public IEnumerable<ConfigProblem> Warnings => Problems.Where(problem => problem.Severity == ProblemSeverity.Warning);
}
