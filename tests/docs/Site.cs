using System.Text;
using Egret.Docs.Instructions;

namespace Egret.Docs.Tests;

/// <summary>A folder with one page, and the command to run on it.</summary>
internal sealed class Site : IDisposable
{
    private readonly TempFolder folder = new();

    public Site(string page)
    {
        Directory.CreateDirectory(PathOf("docs/guide"));
        Page = page;
    }

    public Ui Ui { get; } = Ui.Load();

    public string Page
    {
        get => Encoding.UTF8.GetString(File.ReadAllBytes(PathOf("docs/guide/page.md")));
        set => File.WriteAllText(PathOf("docs/guide/page.md"), value);
    }

    public static string Fenced(string yaml) => $"```yaml\n{yaml}\n```\n";

    public string PathOf(string name) => folder.PathOf(name);

    public (bool Passed, string Output) Run(DocsOptions options)
    {
        using var output = new StringWriter();
        var passed = new DocsCommand(options, output) { Ui = Ui }.Run([PathOf("docs")]);
        return (passed, output.ToString().Replace(PathOf("docs/guide/"), ""));
    }

    public (bool Passed, string Output) Run(DocsMode mode) => Run(new DocsOptions(mode));

    public void Dispose() => folder.Dispose();
}
