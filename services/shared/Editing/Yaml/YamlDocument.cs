using Egret.Config;
using Egret.Config.Yaml;
using YamlDotNet.Core;

namespace Egret.Editing.Yaml;

/// <summary>A text, with both what it means and where each part of it stands.</summary>
/// <param name="Syntax">Null when it has no keys.</param>
internal sealed record YamlDocument(string Text, Mapping Values, CollectionSyntax? Syntax)
{
    public IEnumerable<Syntax> All => Syntax?.All() ?? [];

    /// <summary>Null if it is not sound YAML. The text is mended as the config's reader mends it, line for line.</summary>
    public static YamlDocument? Parse(string text, string file = "", ProblemList? problems = null)
    {
        problems ??= new();
        if (YamlReader.Parse(text, file, problems) is not { } values || problems.HasErrors)
            return null;
        var prepared = YamlText.Prepare(text, file, problems)!;
        return Locate(prepared, values) ?? (LooseIndentation.Mend(prepared) is { } mended ? Locate(mended, values) : null);
    }

    /// <summary>Whether two values say the same, however they are written.</summary>
    public static bool Same(Node first, Node second) => (first, second) switch
    {
        (Mapping a, Mapping b) => a.Entries.Count == b.Entries.Count
            && a.Entries.All(entry => b.Entries.TryGetValue(entry.Key, out var other) && Same(entry.Value, other)),
        (Sequence a, Sequence b) => a.Items.Count == b.Items.Count && a.Items.Zip(b.Items, Same).All(same => same),
        (Scalar a, Scalar b) => a.IsNull || b.IsNull ? a.IsNull == b.IsNull : a.Text == b.Text && a.Tag == b.Tag,
        _ => false,
    };

    private static YamlDocument? Locate(string text, Mapping values)
    {
        try
        {
            return new(text, values, new SyntaxReader(text).ReadRoot());
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }
}
