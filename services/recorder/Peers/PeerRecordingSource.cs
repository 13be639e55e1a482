using Egret.Recorder.Storage;

namespace Egret.Recorder.Peers;

internal sealed class PeerRecordingSource(PeerService.PeerServiceClient peer) : IRecordingSource
{
    private static DateTime Deadline => DateTime.UtcNow.AddSeconds(30);

    public RecordingTable TableOf(RecordingKey key) => peer.ReadTable(key.ToMessage(), deadline: Deadline).ToTable();

    public IOpenRecording Open(RecordingKey key) => new RemoteFile(peer, key.ToMessage());

    private sealed class RemoteFile(PeerService.PeerServiceClient peer, FileKey key) : IOpenRecording
    {
        public int BlockBytes => 1_000_000;

        public ReadOnlyMemory<byte> Read(long offset, int length) =>
            peer.ReadBytes(new() { Key = key, Offset = offset, Length = length }, deadline: Deadline).Data.Memory;

        public void Dispose()
        {
        }
    }
}
