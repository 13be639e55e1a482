using Egret.Recorder.Storage;
using Microsoft.Win32.SafeHandles;

namespace Egret.Recorder.Tests.Storage;

/// <summary>The real disk, made small or faulty. Only video counts against its size.</summary>
internal sealed class FaultyDisk(string root) : Disk
{
    public long? SizeBytes { get; set; }

    /// <summary>What another program has stored.</summary>
    public long OthersBytes { get; set; }

    public bool SyncFails { get; set; }

    public long UsedBytes => new DirectoryInfo(root).GetFiles("*.mp4", SearchOption.AllDirectories).Sum(file => file.Length);

    public override DiskSpace SpaceAt(string folder) =>
        SizeBytes is { } size ? new(size - UsedBytes - OthersBytes, size) : new(1L << 40, 1L << 41);

    public override void Write(SafeFileHandle file, IReadOnlyList<ReadOnlyMemory<byte>> pieces, long offset)
    {
        var bytes = pieces.SelectMany(piece => piece.ToArray()).ToArray();
        var room = Math.Max(0, SpaceAt(root).FreeBytes + RandomAccess.GetLength(file) - offset);

        // As a real disk does, it takes what fits before it refuses.
        base.Write(file, [bytes.AsMemory(0, (int)Math.Min(room, bytes.Length))], offset);
        if (bytes.Length > room)
            throw new IOException("No space left on device.", NoSpace);
    }

    public override void Sync(SafeFileHandle file)
    {
        if (SyncFails)
            throw new IOException("Input/output error.", 5);
    }
}
