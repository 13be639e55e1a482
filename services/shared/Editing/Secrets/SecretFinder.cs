using Egret.Config;
using Egret.Editing.Yaml;

namespace Egret.Editing.Secrets;

/// <summary>A value that is a secret, or holds some.</summary>
/// <param name="Path">The keys that lead to it.</param>
/// <param name="Parts">Stretches of its text.</param>
internal sealed record SecretValue(ScalarSyntax Scalar, string Path, List<Stretch> Parts);

/// <summary>
/// Finds the secrets among a document's values: by the model's types, by their keys' names, and by their looks.
/// </summary>
internal sealed class SecretFinder
{
    private readonly Dictionary<ScalarSyntax, SecretValue> found = [];

    public static IEnumerable<SecretValue> In(YamlDocument document)
    {
        var finder = new SecretFinder();
        if (document.Syntax is { } root)
            finder.Visit(root, typeof(EgretConfig), "", isSecret: false);
        return finder.found.Values.OrderBy(value => value.Scalar.Start);
    }

    private static List<Stretch> PartsOf(ScalarSyntax scalar, bool isSecret)
    {
        var text = scalar.Text;
        // Of these two, the first word is a name; what follows it in !env_var is the value to fall back on.
        var start = scalar.Tag?.ToLowerInvariant() is "!secret" or "!env_var"
            ? text.IndexOf(' ', StringComparison.Ordinal) is > 0 and var space ? space + 1 : text.Length
            : 0;
        return !isSecret || (scalar.IsPlain && text is "~" or "null") ? SecretText.InValue(text)
            : start == text.Length || SecretText.IsReference(text) ? []
            : [new(start, text.Length - start)];
    }

    private void Visit(Syntax syntax, Type? type, string path, bool isSecret)
    {
        switch (syntax)
        {
            // What an alias makes a secret is one where it is written.
            case AliasSyntax alias:
                Visit(alias.Target, type, path, isSecret);
                break;
            case ScalarSyntax scalar when PartsOf(scalar, isSecret || type == typeof(Secret)) is { Count: > 0 } parts:
                if (isSecret || type == typeof(Secret) || !found.ContainsKey(scalar))
                    found[scalar] = new(scalar, found.GetValueOrDefault(scalar)?.Path ?? path, parts);
                break;
            case CollectionSyntax collection:
                foreach (var (index, entry) in collection.Entries.Index())
                {
                    var isArgument = index > 0 && collection.Entries[index - 1] is { Key: null, Value: ScalarSyntax option }
                        && SecretText.IsSecretOption(option.Text);
                    VisitEntry(entry, type, $"{path}/{entry.Key?.Text ?? $"{index}"}", isSecret || isArgument, path);
                }

                break;
        }
    }

    private void VisitEntry(Entry entry, Type? type, string path, bool isSecret, string above)
    {
        if (entry.Key is null || entry.IsMerge)
        {
            Visit(entry.Value, type, path, isSecret);
            return;
        }

        // Between braces, a comma in an unquoted password makes a key of the rest of its URL.
        Visit(entry.Key, null, above, isSecret: type == typeof(Secret));

        // A lone value may stand for a list of one, so lists are seen through.
        var owner = type is not null && Config.Binding.ModelKey.ItemOf(type) is { } item ? item : type;
        var inner = ModelPath.Under(owner, entry.Key.Text);
        var isNamed = inner is null && SecretPatterns.NamesSecret(entry.Key.Text);
        Visit(
            entry.Value,
            inner,
            path,
            isSecret || isNamed || above.Equals("/environment_vars", StringComparison.OrdinalIgnoreCase));
    }
}
