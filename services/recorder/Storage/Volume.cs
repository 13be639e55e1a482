using System.Globalization;
using Egret.Platform;

namespace Egret.Recorder.Storage;

/// <summary>
/// The <c>recordings</c> folder, which is often a disk of its own. It holds an id, so that the empty folder under a disk
/// that is not mounted counts as another volume, and not as this one with all its footage deleted.
/// </summary>
internal sealed class Volume(DataFolder data, Disk disk)
{
    private readonly Lock gate = new();

    public string Root { get; } = data.PathOf("recordings");

    /// <summary>The id of what is mounted now, or null if it has none.</summary>
    public long? FindId()
    {
        try
        {
            return long.TryParse(File.ReadAllText(PathOf("volume.id")), CultureInfo.InvariantCulture, out var id) ? id : null;
        }
        catch (Exception error) when (Disk.IsMissing(error))
        {
            return null;
        }
    }

    /// <summary>The id of what is mounted now, which is given one if it has none.</summary>
    public long Claim()
    {
        if (FindId() is { } known)
            return known;
        lock (gate)
        {
            if (FindId() is { } claimed)
                return claimed;
            var id = Random.Shared.NextInt64(1, int.MaxValue);
            disk.Replace(PathOf("volume.id"), id.ToString(CultureInfo.InvariantCulture));
            return id;
        }
    }

    public string PathOf(string name) => Path.Combine(Root, name);

    public string PathOf(HourKey hour) => PathOf(hour.Folder);

    public string PathOf(RecordingKey key) => Path.Combine(PathOf(key.Hour), key.Name);

    /// <summary>Egret's own entries have a dot in their names, which no camera has.</summary>
    public static bool IsCameraName(string name) =>
        name.Length is > 0 and <= 255 && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-');

    public IEnumerable<string> Cameras() => FoldersIn(Root).Where(IsCameraName);

    /// <summary>Lists each day only when it is reached.</summary>
    public IEnumerable<HourKey> HoursOf(string camera, bool newestFirst = false)
    {
        IEnumerable<string> Sorted(string folder) => newestFirst
            ? FoldersIn(folder).OrderDescending(StringComparer.Ordinal)
            : FoldersIn(folder).Order(StringComparer.Ordinal);
        return Sorted(PathOf(camera))
            .SelectMany(day => Sorted(PathOf($"{camera}/{day}")).Select(hour => HourKey.Parse(camera, day, hour)))
            .OfType<HourKey>();
    }

    /// <summary>Oldest first. Files with other names are not Egret's, and are left alone.</summary>
    public List<RecordingKey> RecordingsIn(HourKey hour) => TryList(hour) ?? [];

    /// <summary>Null if the folder is there and cannot be read.</summary>
    public List<RecordingKey>? TryList(HourKey hour) => Names(Directory.GetFiles, PathOf(hour))
        ?.Select(name => RecordingKey.Parse(hour, name)).OfType<RecordingKey>().OrderBy(key => key.StartUs).ToList();

    private static IEnumerable<string> FoldersIn(string folder) => Names(Directory.GetDirectories, folder) ?? [];

    // One bad folder must not keep the others from being indexed, or from making room.
    private static IEnumerable<string>? Names(Func<string, string[]> list, string folder)
    {
        try
        {
            return list(folder).Select(path => Path.GetFileName(path));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return Disk.IsMissing(error) ? [] : null;
        }
    }
}
