using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Egret.Config;
using Egret.Config.Watching;
using Egret.Config.Yaml;
using Egret.Editing.Files;
using Egret.Editing.Secrets;
using Egret.Editing.Yaml;

namespace Egret.Editing;

/// <summary>The config file at one moment, for editing. Nothing public in it holds a secret.</summary>
public sealed class ConfigSnapshot
{
    private readonly string path;
    private readonly byte[] bytes;
    private readonly EgretConfig running;
    private readonly ConfigEnvironment environment;
    private readonly SavedText saved;
    private readonly YamlDocument? document;
    private readonly string plain;
    private readonly MaskedText masked;

    /// <param name="running">The config in force.</param>
    /// <exception cref="EditRefusedException">There is no file that can be read.</exception>
    public ConfigSnapshot(ConfigOrigin origin, EgretConfig running)
    {
        (this.running, environment) = (running, origin.Environment);
        path = ConfigFile.Locate(origin.Path ?? throw new EditRefusedException("This Egret was started without a config file."));
        var problems = new ProblemList();
        var written = File.Exists(path) ? File.GetLastWriteTimeUtc(FileWriter.TargetOf(Path.GetFullPath(path))) : default;
        // A pipe has no length, and opening it again could block.
        bytes = File.Exists(path) && FileStamp.Of(path).Length == 0 ? [] : TextFile.ReadBytes(path, new(path), problems) ?? [];
        if (TextFile.Decode(bytes, new(path), problems) is not { } text || problems.HasErrors)
            throw new EditRefusedException(problems.ToList()[0].ToString());
        saved = SavedText.Of(text, bytes, path);
        document = YamlDocument.Parse(text);
        plain = document?.Text ?? text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        masked = document is null ? new(plain, RunningSecrets.Of(running)) : new(document);
        // A hash of the file itself would let a password be guessed.
        Revision = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{written.Ticks} {Text}")), 0, 12);
        ReadOnly = origin.ReadOnly
            ?? (bytes is [0x1F, 0x8B, ..] || text.StartsWith("# Built from ", StringComparison.Ordinal) ? ReadOnlyCause.Built
                : FileWriter.CanWrite(path) ? null
                : ReadOnlyCause.File);
    }

    public string Name => Path.GetFileName(path);

    /// <summary>With a placeholder for each secret, and \n for each line's end.</summary>
    public string Text => masked.Text;

    /// <summary>Changes whenever the file does.</summary>
    public string Revision { get; }

    public ReadOnlyCause? ReadOnly { get; }

    public ConfigSyntax Syntax => document is null ? ConfigSyntax.Broken : Dialect?.Syntax ?? ConfigSyntax.Native;

    /// <summary>What the file sets, under today's keys. Null unless its syntax is native.</summary>
    public JsonNode? Values =>
        YamlDocument.Parse(Text) is { } shown && NativeValues.Of(shown.Values, environment, path) is { } native
            ? JsonValues.Of(native)
            : null;

    private Dialect? Dialect => document is null ? null : environment.DialectOf(document.Values);

    /// <param name="text">An edited copy of <see cref="Text"/>.</param>
    public ConfigDraft Draft(string text) => Guard(() =>
    {
        var problems = new ProblemList();
        return YamlDocument.Parse(text, Name, problems) is { } draft ? Check(draft) : new(problems.ToList());
    });

    public ConfigDraft Draft(IEnumerable<KeyChange> changes) => Guard(() => Syntax switch
    {
        ConfigSyntax.Native when YamlDocument.Parse(Text) is { } shown => Check(KeyEditor.Apply(shown, changes, environment)),
        not ConfigSyntax.Native when Dialect is { } dialect => throw new EditRefusedException(
            $"This is a file of {dialect.Product}, whose keys are not Egret's. " +
            "Edit its YAML, or make a native file of it with egret config convert."),
        _ => throw new EditRefusedException("The file is not valid YAML, so no key can be changed. Mend its YAML first."),
    });

    /// <summary>What a camera's path would come to in this file, with its variables filled in.</summary>
    /// <exception cref="EditRefusedException">It is no valid path.</exception>
    public Source Resolve(string url)
    {
        var place = new Place(path);
        var root = new Mapping(place, ("cameras", new Mapping(place, ("camera", new Scalar(place, url, Quoted: true)))))
        {
            ["environment_vars"] = document?.Values["environment_vars"],
        };
        var result = ConfigFile.Resolve(root, path, new());
        return result.Config?.Cameras["camera"].Ffmpeg.Inputs[0].Path
            ?? throw new EditRefusedException(result.Errors.First().Message);
    }

    /// <summary>Returns false, and writes nothing, if the file has changed since this snapshot.</summary>
    public bool Save(ConfigDraft draft) => ReadOnly is null && draft.Content is { } content
        ? FileWriter.Replace(path, bytes, content.ToBytes())
        : throw new InvalidOperationException("Only a valid draft of a writable file can be saved.");

    private ConfigDraft Guard(Func<ConfigDraft> draft)
    {
        try
        {
            return draft();
        }
        catch (EditRefusedException refusal)
        {
            return new([refusal.ProblemIn(Name)]);
        }
    }

    private bool IsNewCamera(string name) =>
        !running.Cameras.ContainsKey(name) && document?.Values.Section("cameras")?.Has(name) is not true;

    private ConfigDraft Check(YamlDocument draft)
    {
        var revealed = masked.Reveal(draft);
        var content = saved.Edited(plain, revealed.Text);
        // The watcher would take such a file for a writer's accident, and not apply it.
        if (TruncatedFileCheck.Explain(content.Text, revealed.Values, saved.Text, running.Cameras.Count > 0) is { } doubt)
            throw new EditRefusedException(doubt);
        var result = ConfigFile.Parse(content.Text, path, environment);
        var problems = result.Problems.Select(problem => problem.File == path
            ? problem with { File = Name, Line = MaskedText.LineInDraft(draft, revealed, problem.Line) }
            : problem).ToList();
        if (result.Config?.Cameras.Keys.FirstOrDefault(name => CameraNames.IsReserved(name) && IsNewCamera(name)) is { } taken)
        {
            var why = CameraNames.WhyReserved(taken);
            return new(problems.ConvertAll(each => each.Message == why ? each with { Severity = ProblemSeverity.Error } : each));
        }

        return result.Config is null ? new(problems) : new(problems)
        {
            Content = content,
            Config = result.Config,
            Patch = new UnifiedDiff(new(saved, masked.SecretLines()), new(content, new MaskedText(revealed).SecretLines()))
                .Write(Name),
        };
    }
}
