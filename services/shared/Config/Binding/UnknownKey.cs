using Egret.Config.Yaml;

namespace Egret.Config.Binding;

/// <summary>Answers for a key that the model lacks: a warning if another program has it, else an error.</summary>
internal static class UnknownKey
{
    /// <summary>Every key that may stand in a section.</summary>
    public static IEnumerable<string> NamesIn(Type section) => ModelKey.Of(section).Keys
        .Concat(section == typeof(EgretConfig) ? ModelKey.Inherited.Select(key => key.Name) : [])
        .Concat(FileKeys.Of(section).Select(key => key.Name))
        .Concat(ForeignKeys.Of(section).Select(key => key.Name));

    public static void Report(Type section, string name, Node node, ProblemList problems)
    {
        if (ForeignKeys.Of(section)
            .FirstOrDefault(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } foreign)
        {
            problems.Warn(node.Place, foreign.Instead);
            if (node is Mapping inner && foreign.Inner.Length > 0)
                Refuse(inner, foreign.Inner, problems);
        }
        else if (section == typeof(EgretConfig) && (name.StartsWith("x-", StringComparison.Ordinal) || name.StartsWith('.')))
        {
            problems.Warn(node.Place, "This key is not Egret's. Only the anchors in it are used.");
        }
        else
        {
            Refuse(name, node, NamesIn(section), problems);
        }
    }

    /// <summary>Reports each key of a section that is not among <paramref name="known"/>.</summary>
    public static void Refuse(Mapping section, IReadOnlyCollection<string> known, ProblemList problems)
    {
        foreach (var (name, node) in section.Entries.Where(entry => !known.Contains(entry.Key, StringComparer.OrdinalIgnoreCase)))
            Refuse(name, node, known, problems);
    }

    private static void Refuse(string name, Node node, IEnumerable<string> known, ProblemList problems) =>
        problems.Error(node.Place, $"There is no such key here. {(problems.IsFull ? "" : Spelling.Suggest(name, known))}");
}
