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
    public long SizeOf(Event evt, PictureKind kind) =>
        new FileInfo(PathOf(evt, kind)) is { Exists: true } file ? file.Length : 0;

    internal override Task SaveAsync(Event evt, PictureKind kind, ReadOnlyMemory<byte> jpeg, CancellationToken ct)
    {
        var path = PathOf(evt, kind);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        // A message that carries the picture waits for this, so it must not wait for the disk.
        return Task.Run(() => AtomicFile.Write(path, jpeg, sync: false), ct);
    }

    public override async Task<byte[]?> ReadAsync(Event evt, PictureKind kind, CancellationToken ct)
    {
        try
        {
            // A power cut can leave a renamed file empty.
            return await File.ReadAllBytesAsync(PathOf(evt, kind), ct) is { Length: > 0 } jpeg ? jpeg : null;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    internal override Task DeleteAsync(IReadOnlyList<Event> events, PictureKind kind, CancellationToken ct)
    {
        foreach (var evt in events)
            Delete(evt, kind);
        return Task.CompletedTask;
    }

    private void Delete(Event evt, PictureKind kind)
    {
        var path = PathOf(evt, kind);
        var day = Path.GetDirectoryName(path)!;
        if (!Directory.Exists(day))
            return;
        File.Delete(path);
        File.Delete(path + ".new");
        if (!Directory.EnumerateFileSystemEntries(day).Any())
            Directory.Delete(day);
    }

    private string PathOf(Event evt, PictureKind kind) => Path.Combine(
        Root,
        FileName(evt.Camera),
        Microseconds.ToUtc(evt.StartUs).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        FileName(evt.Id) + (kind == PictureKind.Thumbnail ? ".thumb.jpg" : ".jpg"));

    private static string FileName(string name) => name is "" or "." or ".." || name.AsSpan().ContainsAny('/', '\\')
        ? throw new ArgumentException($"'{name}' cannot name a file.", nameof(name))
        : name;
}
