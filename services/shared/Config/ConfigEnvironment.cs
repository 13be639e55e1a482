using Egret.Config.Yaml;

namespace Egret.Config;

/// <summary>What the reading of a config file depends on, beside the file itself.</summary>
public sealed record ConfigEnvironment
{
    /// <summary>The value of an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>
    /// Whether the file will run on another machine. If so, no secret file is read, and a reference
    /// that <see cref="Variable"/> cannot answer gets a stand-in.
    /// </summary>
    public bool RunsElsewhere { get; init; }

    /// <summary>The other products whose files are understood. The first that recognises a file translates it.</summary>
    public IReadOnlyList<Dialect> Dialects { get; init; } = [];

    /// <summary>Null for a file of Egret's or Frigate's.</summary>
    public Dialect? DialectOf(Mapping root) => Dialects.FirstOrDefault(dialect => dialect.Recognises(root));
}
