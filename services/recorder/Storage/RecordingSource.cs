using Microsoft.Win32.SafeHandles;

namespace Egret.Recorder.Storage;

/// <summary>Where recordings are read from: a folder, or another recorder. Calls block, as reading a disk does.</summary>
internal interface IRecordingSource
{
    RecordingTable? TableOf(RecordingKey key);

    IOpenRecording Open(RecordingKey key);
}

internal interface IOpenRecording : IDisposable
{
    /// <summary>How much is best read at once.</summary>
    int BlockBytes { get; }

    /// <summary>Fewer bytes than asked for where the file ends.</summary>
    ReadOnlyMemory<byte> Read(long offset, int length);
}

internal sealed class FolderRecordingSource(Volume volume) : IRecordingSource
{
    public RecordingTable? TableOf(RecordingKey key) => RecordingReader.Read(volume.PathOf(key)).Table;

    public IOpenRecording Open(RecordingKey key) => new OpenFile(RecordingReader.Open(volume.PathOf(key)));

    private sealed class OpenFile(SafeFileHandle file) : IOpenRecording
    {
        // Stays off the large object heap.
        public int BlockBytes => 80_000;

        public ReadOnlyMemory<byte> Read(long offset, int length)
        {
            var block = GC.AllocateUninitializedArray<byte>(length);
            return block.AsMemory(0, RandomAccess.Read(file, block, offset));
        }

        public void Dispose() => file.Dispose();
    }
}
