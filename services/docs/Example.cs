using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Config.Yaml;
using Egret.Docs.Instructions;
using Egret.Editing;

namespace Egret.Docs;

/// <summary>The YAML of one code block.</summary>
/// <param name="file">The Markdown file, where relative paths start.</param>
internal sealed partial class Example(string yaml, string file, IReadOnlyList<Dialect> dialects)
{
    private readonly Mapping? root = YamlReader.Parse(yaml, file, new());
    private readonly ConfigEnvironment environment = new() { RunsElsewhere = true, Variable = _ => null, Dialects = dialects };

    /// <summary>Whether most of its keys are the config's. Those of Compose, Helm or Prometheus are not.</summary>
    public bool IsConfig
    {
        get
        {
            var keys = (root?.Entries.Keys ?? TopKey().Matches(yaml).Select(key => key.Value))
                .Where(key => key is not ("version" or ['x', '-', ..] or ['.', ..])).ToList();
            return 2 * keys.Count(key => ConfigFile.RootKeys.Contains(key, StringComparer.OrdinalIgnoreCase)) > keys.Count;
        }
    }

    /// <summary>What <c>config check</c> would refuse on a machine that has the example's variables and secrets.</summary>
    /// <param name="mayBePart">Whether a camera may leave out its inputs.</param>
    public IEnumerable<ConfigProblem> Errors(bool mayBePart)
    {
        var problems = new ProblemList();
        var values = YamlReader.Parse(yaml, file, problems);
        foreach (var camera in mayBePart ? values?.SectionsOf("cameras") ?? [] : [])
        {
            if (camera["gstreamer"] is null)
                camera.Offer("ffmpeg.inputs", new Scalar(camera.Place, "rtsp://camera/main"));
        }

        return ConfigFile.Resolve(values, file, problems, environment).Errors;
    }

    /// <summary>The same for the settings pages, as lines of Markdown. Empty if there is nothing to do there.</summary>
    /// <param name="explain">Is told of what is left out, and why.</param>
    public List<string> Instructions(Ui ui, DocsFormat format, Action<string> explain)
    {
        if (root is null || NativeValues.Of(root, environment, file) is not { } native)
        {
            explain(root is null ? "it is not valid YAML" : "it is a file of Watsor or DOODS2, which the forms do not edit");
            return [];
        }

        var commented = Quoted().Replace(yaml, "''").Split('\n').Index().Where(line => InlineComment().IsMatch(line.Item));
        var planner = new InstructionPlanner(ui, commented.Select(line => line.Index + 1).ToHashSet());
        var pages = planner.Plan(native);
        planner.Skipped.ForEach(explain);
        return new InstructionWriter(format).Write(pages);
    }

    [GeneratedRegex(@"^[\w.-]+(?=:)", RegexOptions.Multiline)]
    private static partial Regex TopKey();

    [GeneratedRegex("""(?<=[\s\[{,])("[^"\n]*"|'[^'\n]*')""")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^ *[^\s#].*[ \t]#")]
    private static partial Regex InlineComment();
}
