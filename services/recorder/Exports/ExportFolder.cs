using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Storage;
using Google.Protobuf;

namespace Egret.Recorder.Exports;

/// <summary><c>exports/ID.mp4</c>, and <c>ID.json</c> to say what it is. No database knows of them.</summary>
internal sealed class ExportFolder(DataFolder data, Disk disk)
{
    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    private readonly Lock gate = new();

    public string Root { get; } = data.PathOf("exports");

    public string VideoPath(string id) => Path.Combine(Root, $"{id}.mp4");

    public string PartialPath(string id) => Path.Combine(Root, $"{id}.part");

    public IEnumerable<Export> List() => (Directory.Exists(Root) ? Directory.GetFiles(Root, "*.json") : [])
        .Select(path => Find(Path.GetFileNameWithoutExtension(path)))
        .OfType<Export>()
        .OrderByDescending(export => export.Range.StartUs);

    public Export? Find(string id)
    {
        try
        {
            var export = Volume.IsCameraName(id) ? Parser.Parse<Export>(File.ReadAllText(InfoPath(id))) : null;
            return export?.Id == id && export.Range is not null ? export : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Add(Export export) => disk.Replace(InfoPath(export.Id), JsonFormatter.Default.Format(export));

    /// <summary>Returns null if there is no such export.</summary>
    public Export? Change(string id, Action<Export> change)
    {
        lock (gate)
        {
            if (Find(id) is not { } export)
                return null;
            change(export);
            Add(export);
            return export;
        }
    }

    public Export? Delete(string id)
    {
        lock (gate)
        {
            if (Find(id) is not { } export)
                return null;
            foreach (var path in (string[])[VideoPath(id), PartialPath(id), InfoPath(id)])
                File.Delete(path);
            return export;
        }
    }

    private string InfoPath(string id) => Path.Combine(Root, $"{id}.json");
}
