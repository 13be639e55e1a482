using System.Collections.Concurrent;
using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Writing;

/// <summary>Opens, writes and closes recordings, and tells the rest of the recorder, without waiting for any of it.</summary>
internal sealed class RecordingFiles(
    Volume volume, Disk disk, RecentChanges changes, SpaceGuard space, StorageHealth health, RecorderMark? mark = null)
{
    private static readonly TimeSpan LongestWaitForRoom = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, (long Bytes, long EndUs)> written = new();

    /// <summary>How much of a camera this process has written, and up to when.</summary>
    public (long Bytes, long EndUs) WrittenOf(string camera) => written.GetValueOrDefault(camera);

    public RecordingWriter Create(RecordingKey key, StreamFormat format, long originUs)
    {
        var header = new RecordingHeader
        {
            Version = RecordingFormat.Version,
            Camera = key.Camera,
            Run = key.Run,
            OriginUs = originUs,
            Format = format,
            Recorder = mark?.Value ?? 0,
        };
        var file = new RecordingWriter(key, header, volume.PathOf(key), disk);
        changes.Opened(file);
        return file;
    }

    /// <summary>Returns the error if the packets are lost.</summary>
    public Exception? Append(RecordingWriter file, IReadOnlyList<Packet> packets, long endUs)
    {
        var lengthBefore = file.Length;
        var failure = TryAppend(file, packets, endUs);

        // The camera's queue holds what arrives meanwhile, so a disk on which room can be made loses nothing.
        if (failure is not null && Disk.IsFull(failure) && space.MakeRoom(LongestWaitForRoom))
            failure = TryAppend(file, packets, endUs);
        if (failure is null)
            written[file.Key.Camera] = (WrittenOf(file.Key.Camera).Bytes + file.Length - lengthBefore, endUs);
        health.Wrote(file.Key.Camera, failure);
        return failure;
    }

    public Recording? Close(RecordingWriter file, long? nextStartUs)
    {
        var closed = file.Close(nextStartUs);
        changes.Closed(file.Key, closed);
        return closed;
    }

    private static Exception? TryAppend(RecordingWriter file, IReadOnlyList<Packet> packets, long endUs)
    {
        try
        {
            file.Append(packets, endUs);
            return null;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return error;
        }
    }
}
