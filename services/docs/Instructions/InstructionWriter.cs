namespace Egret.Docs.Instructions;

/// <summary>Puts each page's instructions into Markdown.</summary>
internal sealed class InstructionWriter(DocsFormat format)
{
    public List<string> Write(List<PageInstructions> pages)
    {
        if (pages is [{ Camera: null } only])
            return [Heading(only), "", .. Body(only)];
        List<string> lines = [];
        foreach (var (index, page) in pages.Index())
        {
            var number = $"{index + 1}. ";
            lines.AddRange(index > 0 && pages.Exists(each => each.IsTable) ? [""] : []);
            lines.Add(number + Heading(page));
            lines.AddRange(Body(page).Prepend("").Skip(page.IsTable ? 0 : 1).Select(
                line => line == "" ? "" : new string(' ', number.Length) + line));
        }

        return lines;
    }

    private static string Item(Step step) =>
        step is SetField field ? $"- Set {Inline.Bold(field.Labels)} to {field.Value}" : $"- {((ActionStep)step).Text}";

    private static string Row(params string[] cells) =>
        $"| {string.Join(" | ", cells.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal)))} |";

    private string Heading(PageInstructions page)
    {
        string Path(string path) => format == DocsFormat.Docusaurus ? $"<NavPath path=\"{path}\" />" : Inline.Bold(path);
        var last = page.Path.LastIndexOf(" > ", StringComparison.Ordinal);
        return page.Camera is null
            ? $"Navigate to {Path(page.Path)}."
            : $"Navigate to {Path(page.Path[..last])}, select {page.Camera} and open {Inline.Bold(page.Path[(last + 3)..])}.";
    }

    private static List<string> Body(PageInstructions page)
    {
        var fields = page.Steps.OfType<SetField>().ToList();
        if (!page.IsTable || fields.Count == 0)
            return page.Steps.ConvertAll(Item);
        var lastField = page.Steps.FindLastIndex(step => step is SetField);
        var before = page.Steps.Take(lastField).OfType<ActionStep>().Select(Item).ToList();
        var after = page.Steps.Skip(lastField + 1).Select(Item).ToList();
        return
        [
            .. before is [] ? before : [.. before, ""],
            Row("Field", "Description", "Example"),
            "|---|---|---|",
            .. fields.Select(field => Row(Inline.Bold(field.Labels), Inline.Escape(field.Description), field.Value)),
            .. after is [] ? after : ["", .. after],
        ];
    }
}
