using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Egret.Config.Yaml;

namespace Egret.Config.Resolving;

/// <summary>
/// Fills in <c>{FRIGATE_X}</c>, <c>!ENV</c>, <c>!env_var</c> and <c>!secret</c>. What they give is never read as YAML.
/// </summary>
internal sealed partial class References(ConfigReadContext context, Mapping? declared = null)
{
    private readonly Dictionary<string, Mapping?> secretFiles = [];
    private readonly Dictionary<string, string?> variables = [];
    private long filled;

    public Node Fill(Node node) => node.MapScalars(Fill);

    public Scalar Fill(Scalar scalar)
    {
        var found = false;
        string Value(string? value, string name, string fix)
        {
            found = true;
            if (value is null && !context.Environment.RunsElsewhere)
                context.Problems.Error(scalar.Place, $"{ProblemList.Sanitize(name)} is not set. {fix}");
            if ((filled += value?.Length ?? 0) <= TextFile.MostBytes)
                return value ?? StandIn(name);
            context.Problems.Error(
                new(scalar.Place.File), $"Its variables come to more than {TextFile.MostBytes >> 20} MiB. Use fewer.");
            return "";
        }

        const string export = "Set it in Egret's environment.";
        var environment = context.Environment.Variable;
        var words = scalar.Tag is null ? [] : scalar.Text.Trim().Split(' ', 2, StringSplitOptions.TrimEntries);
        var text = scalar.Tag?.ToLowerInvariant() switch
        {
            null => Braces().Replace(scalar.Text, match => match.Groups[1].Value is { Length: > 0 } name
                ? Value(
                    FrigateVariable(name, scalar.Place),
                    name,
                    $"Set it in the environment, or in a file of that name in {SecretsFolder}.")
                : match.Length == 2
                    ? match.Value[..1]
                    : Refuse(scalar, "A variable is written {FRIGATE_NAME}. Check its closing brace.")),
            "!env" =>
                Dollar().Replace(scalar.Text, match => Value(environment(match.Groups[1].Value), match.Groups[1].Value, export)),
            "!env_var" => Value(environment(words[0]) ?? words.ElementAtOrDefault(1), words[0], export),
            "!secret" => Value(Secret(words[0]), words[0], "Add it to secrets.yaml, beside the config or in a folder above."),
            _ => Refuse(scalar, "Egret knows the tags !secret, !ENV and !env_var. If this is text that starts with !, quote it."),
        };
        return text == scalar.Text && scalar.Tag is null
            ? scalar
            : new(scalar.Place, text, Quoted: true) { IsSecret = found || scalar.IsSecret };
    }

    /// <summary>Text that comes out of <see cref="Fill(Scalar)"/> as <paramref name="text"/>.</summary>
    public static string Escape(string text) => Braces().IsMatch(text) ? text.Replace("{", "{{").Replace("}", "}}") : text;

    public static bool HasDollarVariable(string text) => Dollar().IsMatch(text);

    private string SecretsFolder => context.Environment.Variable("CREDENTIALS_DIRECTORY") ?? "/run/secrets";

    // A number passes as text, a path, a port or a part of a URL; it differs by name, so that comparisons see a change.
    private static string StandIn(string name) =>
        $"{1024 + (BitConverter.ToUInt16(SHA256.HashData(Encoding.UTF8.GetBytes(name))) / 2)}";

    private string Refuse(Scalar scalar, string message)
    {
        context.Problems.Error(scalar.Place, message);
        return StandIn("");
    }

    // In Frigate's order: the file's own values, then secret files, then the environment.
    private string? FrigateVariable(string name, Place place)
    {
        if (variables.TryGetValue(name, out var known))
            return known;
        var file = Path.Combine(SecretsFolder, name);
        return variables[name] = declared?.Text(name)
            ?? (!context.Environment.RunsElsewhere && context.Consult(file)
                ? TextFile.ReadValue(file, place, context.Problems)
                : null)
            ?? context.Environment.Variable(name);
    }

    private string? Secret(string name)
    {
        for (var folder = context.Folder; folder is not null
            && !context.Environment.RunsElsewhere; folder = Path.GetDirectoryName(folder))
        {
            foreach (var file in (string[])[Path.Combine(folder, "secrets.yaml"), Path.Combine(folder, "secrets.yml")])
            {
                if (!secretFiles.TryGetValue(file, out var secrets))
                    secrets = secretFiles[file] = context.Consult(file) ? YamlReader.Load(file, context.Problems) : null;
                if (secrets?[name] is Scalar secret)
                    return secret.Tag?.ToLowerInvariant() is null or "!secret" ? secret.Text : Fill(secret).Text;
            }
        }

        return null;
    }

    [GeneratedRegex(@"\{\{|\}\}|\{(FRIGATE_\w+)\}|\{FRIGATE_")]
    private static partial Regex Braces();

    [GeneratedRegex(@"\$\{(\w+)\}")]
    private static partial Regex Dollar();
}
