using Egret.Config.Yaml;

namespace Egret.Config;

/// <summary>Gathers the faults of a file, so that all are reported together and each once.</summary>
public sealed class ProblemList
{
    private const int MostListed = 200;

    private readonly HashSet<ConfigProblem> seen = [];
    private readonly OrderedDictionary<string, List<ConfigProblem>> groups = [];
    private readonly List<ConfigProblem> problems = [];
    private readonly HashSet<(string File, int Line, string Key)> unwarned = [];

    public bool HasErrors { get; private set; }

    /// <summary>Whether further errors will go unlisted, so that no time need be spent on wording them.</summary>
    internal bool IsFull => problems.Count > MostListed;

    public void Error(Place place, string message) => Add(At(ProblemSeverity.Error, place, message));

    /// <summary>Warnings with the same words, as when twenty cameras have one key, are listed as one.</summary>
    public void Warn(Place place, string message)
    {
        var problem = At(ProblemSeverity.Warning, place, message);
        if (seen.Add(problem) && !groups.TryAdd(message, [problem]))
            groups[message].Add(problem);
    }

    /// <summary>Leaves out the warnings about these places, earlier ones too. Errors stay.</summary>
    public void DropWarningsAt(IEnumerable<Place> places) =>
        unwarned.UnionWith(places.Select(place => (place.File, place.Line, place.Key)));

    public void Add(ConfigProblem problem)
    {
        HasErrors |= problem.Severity == ProblemSeverity.Error;
        if (seen.Add(problem))
            problems.Add(problem);
    }

    public IReadOnlyList<ConfigProblem> ToList()
    {
        var warnings = groups.Values.Select(group => group.FindAll(each => !unwarned.Contains((each.File, each.Line, each.Key))));
        var all = problems.Concat(warnings.Where(group => group.Count > 0).Select(Join)).ToList();
        var listed = all.OrderByDescending(problem => problem.Severity).Take(MostListed)
            .OrderBy(problem => problem.File, StringComparer.Ordinal).ThenBy(problem => problem.Line).ToList();
        if (all.Count > listed.Count)
        {
            listed.Add(new(
                ProblemSeverity.Warning, listed[^1].File, 0, "", $"{all.Count - listed.Count} more problems are not listed."));
        }

        return listed;
    }

    /// <summary>The user's own text, made fit for a one-line message.</summary>
    public static string Quote(string text) => $"'{Sanitize(text)}'";

    internal static string Sanitize(string text)
    {
        const int longest = 80;
        var masked = text.Length > 4096 ? "..." : new Source(text).ToString();
        var line = string.Concat(masked.Take(longest).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return masked.Length > longest ? line + "..." : line;
    }

    private static ConfigProblem Join(List<ConfigProblem> group)
    {
        const int mostNamed = 5;
        var sorted = group.OrderBy(problem => problem.File, StringComparer.Ordinal).ThenBy(problem => problem.Line).ToList();
        var first = sorted[0];
        var others = sorted.Skip(1).Select(other => other.File == first.File ? other.Key : $"{other.File}:{other.Line}")
            .Where(name => name != first.Key).Distinct().ToList();
        var more = others.Count > mostNamed ? $" and {others.Count - mostNamed} more" : "";
        return others.Count == 0
            ? first
            : first with { Message = $"{first.Message} (Also {string.Join(", ", others.Take(mostNamed))}{more}.)" };
    }

    private static ConfigProblem At(ProblemSeverity severity, Place place, string message) =>
        new(severity, place.File, place.Line, place.Key, message);
}
