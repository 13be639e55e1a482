using Egret.Contracts;
using Egret.Recorder.Storage;
using Google.Protobuf;

namespace Egret.Recorder.Retention;

/// <summary>
/// Footage that nothing may delete. Each mark is a file beside the recordings, so it holds with every database gone.
/// </summary>
internal sealed class KeepMarks(Volume volume, Disk disk, StorageHealth health, TimeProvider clock)
{
    private static readonly JsonParser Parser = new(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));

    private readonly Lock gate = new();
    private readonly Dictionary<string, KeepMark> holds = [];
    private Dictionary<string, KeepMark> stored = [];

    /// <summary>Set while marks may have been made on other recorders that this one has not heard of.</summary>
    public bool Behind { get; set; }

    private string Folder => volume.PathOf("keep.marks");

    /// <summary>Reads the marks again. Returns false if it is not known what all of them protect.</summary>
    public bool Load()
    {
        lock (gate)
        {
            var files = (Directory.Exists(Folder) ? Directory.GetFiles(Folder, "*.json") : []).ToDictionary(path => path, Read);
            stored = files.Values.OfType<KeepMark>().Where(mark => !HasExpired(mark))
                .DistinctBy(mark => mark.Id).ToDictionary(mark => mark.Id);
            foreach (var (path, _) in files.Where(file => file.Value is { } mark && HasExpired(mark)))
                File.Delete(path);
            var unreadable = files.FirstOrDefault(file => file.Value is null).Key;
            health.Warn(
                "marks",
                unreadable is null
                    ? null
                    : $"{unreadable} cannot be read. Until it is mended or removed, only a full disk deletes.");
            return unreadable is null && !Behind;
        }
    }

    public bool HasExpired(KeepMark mark) => mark.HasExpiresUs && mark.ExpiresUs < clock.NowUs();

    public KeepMark? Find(string id)
    {
        lock (gate)
            return stored.GetValueOrDefault(id);
    }

    public List<KeepMark> All()
    {
        lock (gate)
            return [.. stored.Values];
    }

    public void Save(KeepMark mark)
    {
        lock (gate)
        {
            disk.Replace(PathOf(mark.Id), JsonFormatter.Default.Format(mark));
            stored[mark.Id] = mark;
        }
    }

    public bool Remove(string id)
    {
        lock (gate)
        {
            var found = File.Exists(PathOf(id));
            if (found)
                File.Delete(PathOf(id));
            stored.Remove(id);
            return found;
        }
    }

    /// <summary>Protects footage for as long as this process needs it, or with null lets it go.</summary>
    public void Hold(string id, FootageRange? range)
    {
        lock (gate)
        {
            if (range is null)
                holds.Remove(id);
            else
                holds[id] = new() { Camera = range.Camera, StartUs = range.StartUs, EndUs = range.EndUs };
        }
    }

    /// <summary>Tells which files are protected, as of now.</summary>
    public Func<RankedFile, bool> Protection()
    {
        lock (gate)
        {
            var byCamera = stored.Values.Concat(holds.Values).ToLookup(mark => mark.Camera);
            return file => byCamera[file.Key.Camera].Any(mark => Protects(mark, file.Key, file.File.EndUs));
        }
    }

    /// <summary>Runs <paramref name="delete"/> unless the file is protected. No mark can come between the two.</summary>
    public bool UnlessKept(RecordingKey file, long endUs, Action delete)
    {
        lock (gate)
        {
            var kept = stored.Values.Concat(holds.Values).Any(mark => Protects(mark, file, endUs));
            if (!kept)
                delete();
            return !kept;
        }
    }

    private static bool Protects(KeepMark mark, RecordingKey file, long endUs) =>
        mark.Camera == file.Camera && (!mark.HasEndUs || mark.EndUs >= file.StartUs) && mark.StartUs < endUs;

    private static KeepMark? Read(string path)
    {
        try
        {
            return Parser.Parse<KeepMark>(File.ReadAllText(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private string PathOf(string id) =>
        id.Length is > 0 and <= 200 && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-')
            ? Path.Combine(Folder, $"{id}.json")
            : throw Refusal.Invalid("An id is up to 200 letters, digits, dots, _ and -.");
}
