using System.Text;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Dialects;
using Egret.Editing.Yaml;

namespace Egret.Editing.Tests;

/// <summary>A config on disk, edited as the gateway edits it.</summary>
internal sealed class EditedFile : IDisposable
{
    private readonly TempFolder folder = new();

    public EditedFile(string text)
        : this(Encoding.UTF8.GetBytes(text))
    {
    }

    public EditedFile(byte[] bytes) => File.WriteAllBytes(Path = folder.PathOf("config.yml"), bytes);

    public string Path { get; }

    public string Folder => folder.Root;

    public string Text => Encoding.UTF8.GetString(File.ReadAllBytes(Path));

    /// <param name="change">A dotted path, then = and JSON; without those, the key is removed.</param>
    public static KeyChange Change(string change) =>
        new(change.Split('=')[0].Split('.'), change.Split('=', 2) is [_, var json] ? JsonNode.Parse(json) : null);

    public static YamlDocument Apply(YamlDocument document, IEnumerable<KeyChange> changes) =>
        KeyEditor.Apply(document, changes, KnownDialects.Environment);

    public ConfigSnapshot Read(EgretConfig? running = null) =>
        new(new(Path) { Environment = KnownDialects.Environment }, running ?? new());

    public string Set(params string[] changes) => Save(file => file.Draft(changes.Select(Change)));

    public string Retype(string old, string now) => Save(file => file.Draft(file.Text.Replace(old, now)));

    public string Save(Func<ConfigSnapshot, ConfigDraft> edit)
    {
        var file = Read();
        var draft = edit(file);
        Assert.True(draft.IsValid, string.Join('\n', draft.Problems));
        Assert.True(file.Save(draft));
        return Text;
    }

    public void Dispose() => folder.Dispose();
}
