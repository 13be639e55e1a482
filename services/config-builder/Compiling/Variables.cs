using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Config.Yaml;

namespace Egret.ConfigBuilder.Compiling;

/// <summary>Fills in <c>{{ NAME }}</c>. It works on values that are already parsed, so no value can add YAML.</summary>
internal sealed partial class Variables(BuildOptions options, ProblemList problems)
{
    private long filled;

    /// <summary>The values that were kept out of the config, by the names that refer to them.</summary>
    public SortedDictionary<string, string> Secrets { get; } = new(StringComparer.Ordinal);

    public Node Fill(Node node) => node.MapScalars(scalar => Placeholder().IsMatch(scalar.Text)
        ? scalar with { Text = Placeholder().Replace(scalar.Text, match => Value(match, scalar)), Quoted = true, IsSecret = true }
        : scalar);

    private string Value(Match match, Scalar scalar)
    {
        var name = match.Groups["name"].Value;
        // A workflow passes a secret that it lacks as an empty variable.
        var value = options.Variable(name) is { Length: > 0 } set ? set : null;
        var isSecret = options.Secrets.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, name));
        if (value is null && (!isSecret || options.WritesSecret))
            problems.Error(scalar.Place, $"{ProblemList.Quote(name)} is unset or empty. Set it in the environment of the build.");
        if (isSecret)
            return Refer(name, value, scalar.Place);
        if (value is null)
            return "1";
        if (options.ConfigMap is not null && (SecretName().IsMatch(name) || new Source(value).ToString() != value))
        {
            problems.Warn(
                scalar.Place, $"{name} looks secret, and goes into the ConfigMap as plain text. Keep it out with --secrets.");
        }

        if ((filled += value.Length) <= TextFile.MostBytes)
            return Escape(value, standsAlone: match.Length == scalar.Text.Length);
        problems.Error(new(scalar.Place.File), $"The variables come to more than {TextFile.MostBytes >> 20} MiB. Use fewer.");
        return "1";
    }

    private string Refer(string name, string? value, Place place)
    {
        var reference = name.StartsWith("FRIGATE_", StringComparison.Ordinal) ? name : $"FRIGATE_{name}";
        if (value is not null && !Secrets.TryAdd(reference, value) && Secrets[reference] != value)
            problems.Error(place, $"Two variables would both be the secret {reference}. Rename one.");
        return $"{{{reference}}}";
    }

    // Braces mean something in a config. Only a whole {FRIGATE_X} is taken as meant so.
    private static string Escape(string value, bool standsAlone)
    {
        var rest = FrigateReference().Replace(value, "_");
        var couldPair = !standsAlone && (rest[0] is '{' or '}' || rest[^1] is '{' or '}');
        return couldPair || ConfigFile.Escape(rest) != rest ? value.Replace("{", "{{").Replace("}", "}}") : value;
    }

    // Without spaces only in capitals, since go2rtc's {{output}} and Frigate's {{FRIGATE_X}} are escaped braces.
    [GeneratedRegex(@"\{\{ +(?<name>[A-Za-z0-9_]+) +\}\}|\{\{ ?(?!FRIGATE_)(?<name>[A-Z][A-Z0-9_]*) ?\}\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"\{FRIGATE_\w+\}")]
    private static partial Regex FrigateReference();

    [GeneratedRegex("pass|secret|token|key", RegexOptions.IgnoreCase)]
    private static partial Regex SecretName();
}
