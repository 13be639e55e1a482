namespace Egret.Docs.Instructions;

/// <summary>Puts visits into Markdown.</summary>
internal sealed class Writer(DocsFormat format)
{
    public List<string> Write(List<Visit> visits)
    {
        if (visits is [{ Camera: null } only])
            return [Heading(only), "", .. Body(only)];
        List<string> lines = [];
        foreach (var (index, visit) in visits.Index())
        {
            var number = $"{index + 1}. ";
            lines.AddRange(index > 0 && visits.Exists(each => each.IsTable) ? [""] : []);
            lines.Add(number + Heading(visit));
            lines.AddRange(Body(visit).Prepend("").Skip(visit.IsTable ? 0 : 1).Select(
                line => line == "" ? "" : new string(' ', number.Length) + line));
        }

        return lines;
    }

    private static string Item(Step step) =>
        step is SetField field ? $"- Set {Inline.Bold(field.Labels)} to {field.Value}" : $"- {((Act)step).Text}";

    private static string Row(params string[] cells) =>
        $"| {string.Join(" | ", cells.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal)))} |";

    private string Heading(Visit visit)
    {
        string Path(string path) => format == DocsFormat.Docusaurus ? $"<NavPath path=\"{path}\" />" : Inline.Bold(path);
        var last = visit.Path.LastIndexOf(" > ", StringComparison.Ordinal);
        return visit.Camera is null
            ? $"Navigate to {Path(visit.Path)}."
            : $"Navigate to {Path(visit.Path[..last])}, select {visit.Camera} and open {Inline.Bold(visit.Path[(last + 3)..])}.";
    }

    private static List<string> Body(Visit visit)
    {
        var fields = visit.Steps.OfType<SetField>().ToList();
        if (!visit.IsTable || fields.Count == 0)
            return visit.Steps.ConvertAll(Item);
        var lastField = visit.Steps.FindLastIndex(step => step is SetField);
        var before = visit.Steps.Take(lastField).OfType<Act>().Select(Item).ToList();
        var after = visit.Steps.Skip(lastField + 1).Select(Item).ToList();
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
