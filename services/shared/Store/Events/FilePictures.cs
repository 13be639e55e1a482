using System.Globalization;
using Egret.Contracts;
using Egret.Os;
using Egret.Platform;

namespace Egret.Store.Events;

/// <summary>JPEG files at <c>snapshots/CAMERA/UTC-DAY/ID.jpg</c> and <c>ID.thumb.jpg</c> in the data folder.</summary>
public sealed class FilePictures(DataFolder data) : EventPictures
{
    public string Root { get; } = data.PathOf("snapshots");

    /// <summary>0 if there is none.</summary>
    public long SizeOf(Event visit, PictureKind kind) =>
        new FileInfo(PathOf(visit, kind)) is { Exists: true } file ? file.Length : 0;

    internal override Task SaveAsync(Event visit, PictureKind kind, ReadOnlyMemory<byte> jpeg, CancellationToken ct)
    {
        var path = PathOf(visit, kind);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        // A message that carries the picture waits for this, so it must not wait for the disk.
        return Task.Run(() => AtomicFile.Write(path, jpeg, sync: false), ct);
    }

    public override async Task<byte[]?> ReadAsync(Event visit, PictureKind kind, CancellationToken ct)
    {
        try
        {
            // A power cut can leave a renamed file empty.
            return await File.ReadAllBytesAsync(PathOf(visit, kind), ct) is { Length: > 0 } jpeg ? jpeg : null;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    internal override Task DeleteAsync(IReadOnlyList<Event> visits, PictureKind kind, CancellationToken ct)
    {
        foreach (var visit in visits)
            Delete(visit, kind);
        return Task.CompletedTask;
    }

    private void Delete(Event visit, PictureKind kind)
    {
        var path = PathOf(visit, kind);
        var day = Path.GetDirectoryName(path)!;
        if (!Directory.Exists(day))
            return;
        File.Delete(path);
        File.Delete(path + ".new");
        if (!Directory.EnumerateFileSystemEntries(day).Any())
            Directory.Delete(day);
    }

    private string PathOf(Event visit, PictureKind kind) => Path.Combine(
        Root,
        FileName(visit.Camera),
        Microseconds.ToUtc(visit.StartUs).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        FileName(visit.Id) + (kind == PictureKind.Thumbnail ? ".thumb.jpg" : ".jpg"));

    private static string FileName(string name) => name is "" or "." or ".." || name.AsSpan().ContainsAny('/', '\\')
        ? throw new ArgumentException($"'{name}' cannot name a file.", nameof(name))
        : name;
}
