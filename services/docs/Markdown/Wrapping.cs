namespace Egret.Docs.Markdown;

/// <summary>The lines that go around instructions, in each format.</summary>
internal static class Wrapping
{
    private static readonly (string Name, string Source)[] Components =
    [
        ("ConfigTabs", "@site/src/components/ConfigTabs"),
        ("TabItem", "@theme/TabItem"),
        ("NavPath", "@site/src/components/NavPath"),
    ];

    /// <summary>What stands between the tags. Without the blank lines, it would not be read as Markdown.</summary>
    public static List<string> Padded(Block block, List<string> instructions) => Indented(block, ["", .. instructions, ""]);

    public static (Lines Range, List<string> Text) Wrap(
        MarkdownFile file, Block block, DocsFormat format, List<string> instructions)
    {
        var fence = file.Get(block.Fence);
        // Text on the very next line would be taken for part of the tags.
        var isCrowded = file.HasTextAt(block.Fence.End);
        if (format == DocsFormat.GitHub)
        {
            string[] details =
                ["", $"{MarkdownFile.DetailsTag}<summary>In the settings pages</summary>", "", .. instructions, "", "</details>"];
            return (new(block.Fence.End, block.Fence.End), Indented(block, isCrowded ? [.. details, ""] : details));
        }

        string[] opening =
        [
            "<TabItem value=\"ui\" label=\"Egret UI\">", "", .. instructions, "", "</TabItem>",
            "<TabItem value=\"yaml\" label=\"YAML\">", "",
        ];
        string[] closing = ["", "</TabItem>", "</ConfigTabs>"];
        // The fence may share its line with a list's marker, which the first tag takes over.
        var marker = fence[0][..block.Indent.Length];
        return (block.Fence,
        [
            .. Indented(block, marker == block.Indent && file.HasTextAt(block.Fence.Start - 1) ? [""] : []),
            $"{marker}<ConfigTabs>",
            .. Indented(block, opening),
            block.Indent + fence[0][marker.Length..],
            .. fence.Skip(1),
            .. Indented(block, isCrowded ? [.. closing, ""] : closing),
        ]);
    }

    /// <summary>The imports that the file lacks, to stand after its front matter.</summary>
    public static (Lines Range, List<string> Text) Imports(MarkdownFile file)
    {
        var present = file.Prose.Where(line => line.StartsWith("import ", StringComparison.Ordinal))
            .Select(line => line.Split(' ')[1]).ToHashSet();
        var missing = Components.Where(each => !present.Contains(each.Name))
            .Select(each => $"import {each.Name} from \"{each.Source}\";").ToList();
        if (missing.Count > 0)
        {
            missing.InsertRange(0, file.BodyStart > 0 ? [""] : []);
            missing.AddRange(file.HasTextAt(file.BodyStart) ? [""] : []);
        }

        return (new(file.BodyStart, file.BodyStart), missing);
    }

    private static List<string> Indented(Block block, IEnumerable<string> lines) =>
        [.. lines.Select(line => (block.Indent + line).TrimEnd())];
}
