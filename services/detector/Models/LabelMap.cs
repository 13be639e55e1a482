using System.Globalization;
using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Detector.Families;
using Egret.Platform;

namespace Egret.Detector.Models;

/// <summary>The names of a model's classes: from the config, else from the model's metadata, else COCO's.</summary>
internal sealed partial class LabelMap
{
    private const int MaxFileBytes = 1 << 20;
    private const int SsdClasses = 90;

    private readonly Dictionary<int, string> names;

    private LabelMap(Dictionary<int, string> names, Head head)
    {
        this.names = names;
        var numbers = head is { Classes: { } count, FirstClass: 0 }
            ? Enumerable.Range(0, count)
            : names.Keys.Order().Where(number => !IsNoClass(names[number]));
        All = [.. numbers.Select(number => this[number]).Distinct()];
    }

    public IReadOnlyList<string> All { get; }

    public string this[int number] => names.GetValueOrDefault(number) ?? $"class_{number}";

    public static LabelMap For(ModelSpec spec, Head head, IReadOnlyDictionary<string, string> metadata)
    {
        var names = spec.LabelFile is { } path ? Read(path, spec.LabelsStartFromZero ? null : head.FirstClass)
            : FromMetadata(metadata) is { Count: > 0 } own ? own
            : Coco(head);
        if (!spec.KeepsCase)
            names = names.ToDictionary(entry => entry.Key, entry => entry.Value.ToLowerInvariant());
        foreach (var (number, name) in spec.Relabel)
            names[number] = name;
        return new(names, head);
    }

    private static bool IsNoClass(string name) =>
        name.Trim('_').ToLowerInvariant() is "???" or "background" or "unlabeled" or "n/a";

    private static Dictionary<int, string> Coco(Head head)
    {
        if (head.Family != ModelType.Ssd && head.FirstClass == 0)
            return ((head.Classes ?? CocoLabels.All.Count) == CocoLabels.All.Count ? CocoLabels.All : []).Index().ToDictionary();
        return Enumerable.Range(0, SsdClasses).Where(number => CocoLabels.FromSsd(number) is not null)
            .ToDictionary(number => head.FirstClass + number, number => CocoLabels.All[CocoLabels.FromSsd(number)!.Value]);
    }

    /// <summary>Ultralytics writes a Python dictionary, such as <c>{0: 'person'}</c>, and older versions a list.</summary>
    private static Dictionary<int, string> FromMetadata(IReadOnlyDictionary<string, string> metadata)
    {
        Dictionary<int, string> names = [];
        var text = metadata.GetValueOrDefault("names") ?? metadata.GetValueOrDefault("labels") ?? "";
        foreach (var (index, match) in Entry().Matches(text.Length <= MaxFileBytes ? text : "").Index())
            names[int.TryParse(match.Groups["number"].Value, out var number) ? number : index] = match.Groups["name"].Value;
        return names;
    }

    /// <summary>A line is a label, or a class number and a label.</summary>
    /// <param name="firstClass">The number of the first real label. Null: the first line is 0, whatever it says.</param>
    private static Dictionary<int, string> Read(string path, int? firstClass)
    {
        try
        {
            if (!File.Exists(path))
                throw new IOException("there is no such file");
            if (new FileInfo(path).Length > MaxFileBytes)
                throw new IOException("it is over 1 MiB");
            var lines = File.ReadLines(path).Select(line => line.Trim()).Where(line => line != "").ToList();
            if (lines.Count == 0)
                throw new IOException("it is empty");
            var first = firstClass is { } real ? real - (IsNoClass(lines[0]) ? 1 : 0) : 0;
            Dictionary<int, string> names = [];
            foreach (var (index, line) in lines.Index())
            {
                if (Numbered().Match(line) is { Success: true, Groups: [_, var number, var name] })
                    names[int.Parse(number.Value, CultureInfo.InvariantCulture)] = name.Value;
                else if (first + index >= 0)
                    names[first + index] = line;
            }

            return names;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException(
                $"The labels in {path} cannot be read: {error.Message.TrimEnd('.')}. Correct that path in the config.");
        }
    }

    [GeneratedRegex(@"^([0-9]{1,6})[\s:,;]+(.+)$")]
    private static partial Regex Numbered();

    [GeneratedRegex("""(?:"?(?<number>[0-9]{1,6})"?\s{0,9}:\s{0,9})?(?:'(?<name>[^']{0,200})'|"(?<name>[^"]{0,200})")""")]
    private static partial Regex Entry();
}
