namespace Egret.Config;

/// <summary>What a config file may refer to outside itself.</summary>
public sealed record Surroundings
{
    /// <summary>The value of an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>
    /// Whether the file will run on another machine. If so, no secret file is read, and a reference
    /// that <see cref="Variable"/> cannot answer gets a stand-in.
    /// </summary>
    public bool RunsElsewhere { get; init; }
}
