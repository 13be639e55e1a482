using Egret.Config.Yaml;
using static Egret.Config.Tests.Configs;

namespace Egret.Config.Tests;

public sealed class MutationTests
{
    private static readonly string[] Pieces =
    [
        "", " ", "\n", "\t", ":", ": ", "- ", "[", "]", "{", "}", "'", "\"", "#", "&a ", "*a", "*detect", "<<: ", "!secret ",
        "!ENV ", "!!binary ",
        "|", ">", "?", "%", "---\n", "\\", "\\ud800", "~", "-1", "1e999", "NaN", "99999999999", "0", "{FRIGATE_", "${", "://",
        "@", ",", "é", "\uD800",
    ];

    private static readonly string[] Values =
    [
        "", "''", "x", "-1", "0", "1e30", "true", "[]", "{}", "[[]]", "[{}]", "[x, {a: b}]", "{a: }", "{a: {b: [c]}}",
        "!secret ''", "!env_var ''",
        "\"\\0\"", "'rtsp://127.0.0.1:8554/%'", "'file://%00'",
    ];

    [Theory]
    [InlineData("native")]
    [InlineData("watsor")]
    [InlineData("doods")]
    public void No_edit_of_the_text_crashes_the_loader(string sample)
    {
        var text = Sample(sample);
        var random = new Random(2024);

        for (var run = 0; run < 1000; run++)
        {
            var mutant = Enumerable.Range(0, random.Next(1, 4)).Aggregate(text, (current, _) =>
            {
                var at = random.Next(current.Length);
                return current[..at] + Pieces[random.Next(Pieces.Length)] + current[Math.Min(
                    at + random.Next(12), current.Length)..];
            });
            AssertAnswers(mutant, () => Parse(mutant));
        }
    }

    [Theory]
    [InlineData("native")]
    [InlineData("watsor")]
    [InlineData("doods")]
    public void No_value_of_the_wrong_shape_anywhere_crashes_the_loader(string sample)
    {
        var root = YamlReader.Parse(Sample(sample), "config.yml", new())!;
        var shapes = Values.Select(value => YamlReader.Parse($"a: {value}", "config.yml", new())!.Entries["a"]).ToList();

        foreach (var (original, put) in Slots(root).ToList())
        {
            foreach (var shape in shapes)
            {
                put(shape);
                AssertAnswers(YamlWriter.Write(root), () => ConfigFile.Resolve(root, "config.yml", new(), Usual));
            }

            put(original);
        }
    }

    private static IEnumerable<(Node Value, Action<Node> Put)> Slots(Node node)
    {
        IEnumerable<(Node Value, Action<Node> Put)> own = node switch
        {
            Mapping map => map.Entries.Select(entry => (entry.Value, (Action<Node>)(value => map.Entries[entry.Key] = value))),
            Sequence list => list.Items.Select((item, index) => (item, (Action<Node>)(value => list.Items[index] = value))),
            _ => [],
        };
        return own.SelectMany(slot => Slots(slot.Value).Prepend(slot));
    }

    private static void AssertAnswers(string mutant, Func<ConfigResult> load)
    {
        var error = Record.Exception(() =>
        {
            var result = load();
            Assert.Equal(result.Config is null, result.Errors.Any());
            Assert.All(result.Problems, problem => Assert.DoesNotMatch("\n|hunter2|swordfish", problem.ToString()));
            if (result.Config is { } config)
                Assert.Equal(config.Cameras.Keys, ConfigJson.Read(ConfigJson.Write(config)).Cameras.Keys);
        });
        Assert.True(error is null, $"{error}\n{mutant}");
    }
}
