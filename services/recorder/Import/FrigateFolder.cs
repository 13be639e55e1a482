using Egret.Platform;

namespace Egret.Recorder.Import;

/// <summary>Where a Frigate keeps its things. Nothing here is ever written.</summary>
/// <param name="Media">The folder that holds <c>recordings</c> and <c>clips</c>.</param>
internal sealed record FrigateFolder(string Database, string Media)
{
    private static readonly string[] MediaPlaces = ["", "media/frigate", "media", "storage", "frigate"];

    /// <summary>Looks where Frigate, and the compose file in its manual, put them.</summary>
    public static FrigateFolder Find(string folder, string? database)
    {
        if (!Directory.Exists(folder))
            throw new UserErrorException($"{folder} is not a folder. Name the one that Frigate knows as /media/frigate.");
        var root = Path.GetFullPath(folder);
        var media = MediaPlaces.Select(place => Path.Combine(root, place))
            .FirstOrDefault(
                place => Directory.Exists(Path.Combine(place, "recordings")) || Directory.Exists(Path.Combine(place, "clips")));
        // 0.13 moved it from the media to the config, and can have left the old one behind.
        database ??= ((string[])[Path.Combine(root, "config"), root, media ?? root])
            .Select(place => Path.Combine(place, "frigate.db")).FirstOrDefault(File.Exists)
            ?? throw new UserErrorException(
                $"{folder} holds no frigate.db. Name it with --database: it is in Frigate's /config.");
        return !File.Exists(database) ? throw new UserErrorException($"--database: {database} is not a file.")
            : media is null ? throw new UserErrorException(
                $"{folder} holds neither recordings nor clips. Name the folder that Frigate knows as /media/frigate, " +
                "and frigate.db with --database.")
            : new(Path.GetFullPath(database), media);
    }

    /// <summary>Whether Egret's own files would land among Frigate's.</summary>
    public bool Overlaps(DataFolder data)
    {
        static bool IsIn(string inner, string outer) => $"{Real(inner)}/".StartsWith($"{Real(outer)}/", StringComparison.Ordinal);
        return Real(data.Root) == Real(Media) || IsIn(data.PathOf("recordings"), Path.Combine(Media, "recordings"))
            || IsIn(data.Root, Path.Combine(Media, "clips"));
    }

    /// <summary>Null for a path that leads out of the recordings.</summary>
    /// <param name="stored">As Frigate saw it, inside its container.</param>
    public string? RecordingAt(string stored)
    {
        const string Recordings = "/recordings/";
        var at = stored.IndexOf(Recordings, StringComparison.Ordinal);
        return at < 0 || stored.Split('/').Contains("..") || stored.Any(char.IsControl)
            ? null
            : Path.Combine(Media, stored[(at + 1)..]);
    }

    /// <summary>The best first: the clean ones have nothing drawn on them, and are never cropped.</summary>
    public IEnumerable<string> SnapshotsOf(string camera, string id) =>
        ((string[])["-clean.webp", "-clean.png", ".jpg"]).Select(end => Path.Combine(Media, "clips", $"{camera}-{id}{end}"));

    /// <summary>From 0.16. Before, it is in the database.</summary>
    public string ThumbnailOf(string camera, string id) => Path.Combine(Media, "clips", "thumbs", camera, $"{id}.webp");

    /// <summary>With every link in it followed.</summary>
    private static string Real(string path)
    {
        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(path));
        var entry = folder.Parent is { } parent ? new(Path.Combine(Real(parent.FullName), folder.Name)) : folder;
        return entry.LinkTarget is null ? entry.FullName : Real(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
