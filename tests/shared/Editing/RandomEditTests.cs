using System.Text.Json.Nodes;
using Egret.Config.Yaml;
using Egret.Editing.Files;
using Egret.Editing.Secrets;
using Egret.Editing.Yaml;

namespace Egret.Editing.Tests;

/// <summary>
/// Random changes to a file that is written in every style at once, checked against the same changes to its JSON.
/// </summary>
public sealed class RandomEditTests
{
    private const string Styles = """
        %YAML 1.1
        ---
        # top
        base: &base   # on base
          one: 1      # on one
          two: [a, 'b c', "d"]
          deep: &deep
            three: &three yes
            password: 'it''s'

        list:
        - first       # on first
        -   name: x
            url: rtsp://me:hunter2@h/1?token=abc
        - - nested
          - *three
        - &item {a: 1, b: {c: 2}, d: }
        -
          late: 1
        # between
        merged:
            <<: [*base, *item]
            own: "😀 é"
        alias: *deep
        text: |
          # no comment
          rtsp://you:swordfish@h/2
        folded: >-
          a
          b
        long: one
          two
        flow: {
          a: 1,   # on a
          b: [*three, 2,],
          c: *deep
          }
        empty: {}
        none: []
        blank:
        tagged: !secret name
        "quoted key": ''
        # bottom

        """;

    private static readonly string[] Texts =
    [
        "x", "", " ", "a b", "a: b", "a #b", "#", "-", "- a", "null", "~", "true", "007", "1,2", "*a", "&a", "!a", "|", ">",
        "%", "@", "'", "\"", "\\", "a\nb", "a\n", "\t", "\r", "{a}", "[", "]", "a,", "?", ":", "a:", "<<", "---", "...",
        "😀", "\u00A0a", "\u2028", "\u0085", "```", "rtsp://u:p@h/a?b=c&d",
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Only_the_changed_key_changes(int seed)
    {
        var random = new Random(seed);
        for (var run = 0; run < 60; run++)
        {
            var document = YamlDocument.Parse(Styles)!;
            for (var step = 0; step < 6; step++)
            {
                var expected = JsonValues.Of(document.Values)!;
                var change = ChangeOf(expected, random);
                var before = document.Text;

                var error = Record.Exception(() => document = EditedFile.Apply(document, [change]));

                var read = JsonValues.Of(YamlReader.Parse(document.Text, "", new())!);
                Assert.True(
                    error is null && JsonNode.DeepEquals(expected, read),
                    $"{string.Join('.', change.Path)}={change.Value} {error?.Message}\n{before}\nbecame\n{document.Text}");
            }

            Assert.All(["# top", "# between", "# bottom"], comment => Assert.Contains(comment, document.Text));
        }
    }

    [Fact]
    public void Setting_a_single_value_touches_its_own_line_alone()
    {
        var document = YamlDocument.Parse(Styles)!;
        string[] paths =
            ["list.0", "list.1.name", "list.2.0", "list.4.late", "merged.own", "flow.a", "flow.b.1", "blank", "tagged"];
        foreach (var (path, text) in paths.SelectMany(path => Texts.Select(text => (path, $"{text}."))))
        {
            var edited = EditedFile.Apply(document, [new(path.Split('.'), text)]).Text;

            Assert.Equal(
                (1, 1), SavedText.Compare(Styles, edited).Select(block => (block.DeleteCountA, block.InsertCountB)).Single());
            Assert.Equal(Styles.Split("# on").Length, edited.Split("# on").Length);
        }
    }

    [Fact]
    public void Editing_the_masked_text_comes_to_the_same_as_editing_the_plain()
    {
        var random = new Random(4);
        var plain = YamlDocument.Parse(Styles)!;
        var masked = new MaskedText(plain);
        var shown = YamlDocument.Parse(masked.Text)!;
        Assert.DoesNotMatch("hunter2|swordfish|abc|it''s", masked.Text);
        Assert.Equal(Styles, masked.Reveal(shown).Text);
        for (var run = 0; run < 200; run++)
        {
            var change = ChangeOf(JsonValues.Of(plain.Values)!, random);

            var revealed = masked.Reveal(EditedFile.Apply(shown, [change]));

            Assert.True(YamlDocument.Same(EditedFile.Apply(plain, [change]).Values, revealed.Values), revealed.Text);
        }
    }

    /// <summary>Makes a random change to <paramref name="root"/>, and returns it.</summary>
    private static KeyChange ChangeOf(JsonNode root, Random random)
    {
        List<string> path = [];
        for (var parent = root; ;)
        {
            var keys = parent is JsonObject map ? map.Select(entry => entry.Key).ToList()
                : [.. Enumerable.Range(0, parent.AsArray().Count).Select(index => $"{index}")];
            var isNew = keys.Count == 0 || random.Next(6) == 0;
            var key = !isNew ? keys[random.Next(keys.Count)] : parent is JsonObject ? $"k{Text(random)}" : $"{keys.Count}";
            path.Add(key);
            var child = isNew ? null : parent is JsonObject ? parent[key] : parent[int.Parse(key, null)];
            if (child is JsonObject or JsonArray && random.Next(4) > 0)
            {
                parent = child;
                continue;
            }

            var value = isNew || random.Next(3) > 0 ? Value(random, 0) : null;
            Put(parent, key, value?.DeepClone());
            return new(path, value);
        }
    }

    private static void Put(JsonNode parent, string key, JsonNode? value)
    {
        if (parent is JsonArray list && int.Parse(key, null) is var index)
        {
            list.RemoveRange(index, Math.Min(1, list.Count - index));
            if (value is not null)
                list.Insert(index, value);
        }
        else if (value is null)
        {
            parent.AsObject().Remove(key);
        }
        else
        {
            parent[key] = value;
        }
    }

    private static string Text(Random random) => Texts[random.Next(Texts.Length)];

    private static JsonNode Value(Random random, int depth) => random.Next(depth < 2 ? 5 : 3) switch
    {
        3 => new JsonArray([.. Enumerable.Range(0, random.Next(3)).Select(_ => Value(random, depth + 1))]),
        4 => new JsonObject(Enumerable.Range(0, random.Next(3))
            .Select(index => KeyValuePair.Create<string, JsonNode?>($"{Text(random)}{index}", Value(random, depth + 1)))),
        _ => Text(random),
    };
}
