using System.Globalization;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;

namespace Egret.Hub.Storage;

/// <summary>imagehub's <c>images/2024-05-01/Barn-2024-05-01T10.00.00.123456.jpg</c>, in local time.</summary>
internal sealed class ImageFolders(string root, HubConfig settings, TimeProvider clock)
{
    private const string Day = "yyyy-MM-dd";
    private const int TimeInNameLength = 30;
    private const double UsualMaxGb = 10;

    // Below what the recorder leaves free, so that a disk that it keeps full still takes images.
    private const long LeastFreeBytes = 256 << 20;

    private readonly string folder = Directory.CreateDirectory(Path.Combine(root, "images")).FullName;
    private readonly Dictionary<string, int> counts = [];
    private long bytes = long.MaxValue / 2;

    public static string RootOf(HubConfig settings, DataFolder data) => settings.DataDirectory ?? data.PathOf("imagehub_data");

    /// <summary>A folder that the user chose may hold years of pictures, so it has no limit unless one is written.</summary>
    public double WantedGb => settings.MaxGb ?? (settings.DataDirectory is null ? UsualMaxGb : double.MaxValue);

    public bool HasRoom => new DriveInfo(folder).AvailableFreeSpace >= LeastFreeBytes;

    public string PathOf(string file) => Path.Combine(folder, file);

    public string NameOf(string sender, long timeUs)
    {
        var local = TimeZoneInfo.ConvertTime(Microseconds.ToUtc(timeUs), clock.LocalTimeZone);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{local:yyyy-MM-dd}/{SafeNames.FilePrefixOf(sender)}-{local:yyyy-MM-dd'T'HH.mm.ss.ffffff}.jpg");
    }

    /// <summary>Counts a file in, and returns how far that takes its day past <c>max_images_write</c>.</summary>
    public int Count(string file)
    {
        if (settings.MaxImagesWrite is not { } most)
            return 0;
        var day = file[..Day.Length];
        if (!counts.TryGetValue(day, out var count) && Directory.Exists(PathOf(day)))
            count = Math.Min(most, Directory.EnumerateFiles(PathOf(day)).Count());
        counts[day] = ++count;
        return Math.Max(0, count - most);
    }

    /// <summary>After a file could not be written, its day is counted anew.</summary>
    public void Uncount(string file) => counts.Remove(file[..Day.Length]);

    public void Write(string file, ReadOnlySpan<byte> jpeg)
    {
        try
        {
            WriteWhole(PathOf(file), jpeg);
        }
        catch (DirectoryNotFoundException)
        {
            Directory.CreateDirectory(PathOf(file[..Day.Length]));
            WriteWhole(PathOf(file), jpeg);
        }

        Interlocked.Add(ref bytes, jpeg.Length);
    }

    /// <summary>Writes a file again if a crash has lost any of it.</summary>
    public void Mend(string file, ReadOnlySpan<byte> jpeg)
    {
        if (!File.Exists(PathOf(file)) || !jpeg.SequenceEqual(File.ReadAllBytes(PathOf(file))))
            Write(file, jpeg);
    }

    public List<long> BytesByDay() => [.. Days().Select(day => PicturesIn(day).Sum(file => file.Length))];

    /// <summary>Past the limit, deletes the oldest pictures, down to nine tenths of it.</summary>
    public void Trim(double mostGb)
    {
        var most = mostGb * 1e9;
        if (Volatile.Read(ref bytes) <= most)
            return;

        // Measured anew, since scripts move files away.
        Volatile.Write(ref bytes, 0);
        if (Interlocked.Add(ref bytes, BytesByDay().Sum()) <= most)
            return;
        foreach (var day in Days())
        {
            foreach (var file in PicturesIn(day).OrderBy(file => file.Name[^TimeInNameLength..], StringComparer.Ordinal))
            {
                if (Volatile.Read(ref bytes) <= 0.9 * most)
                    return;
                Interlocked.Add(ref bytes, -file.Length);
                file.Delete();
            }

            if (!day.EnumerateFileSystemInfos().Any())
                day.Delete();
        }
    }

    private List<DirectoryInfo> Days() => new DirectoryInfo(folder).GetDirectories()
        .Where(day => DateOnly.TryParseExact(day.Name, Day, out _)).OrderBy(day => day.Name, StringComparer.Ordinal).ToList();

    private static IEnumerable<FileInfo> PicturesIn(DirectoryInfo day) => day.EnumerateFiles($"*-{day.Name}T??.??.??.??????.jpg");

    private static void WriteWhole(string path, ReadOnlySpan<byte> jpeg)
    {
        // FileMode.Create truncates even a new file, and ext4 then writes it out as soon as it is closed.
        var mode = File.Exists(path) ? FileMode.Create : FileMode.CreateNew;
        using var file = File.OpenHandle(path, mode, FileAccess.Write, FileShare.ReadWrite);
        try
        {
            RandomAccess.Write(file, jpeg, 0);
        }
        catch (IOException)
        {
            File.Delete(path);
            throw;
        }
    }
}
