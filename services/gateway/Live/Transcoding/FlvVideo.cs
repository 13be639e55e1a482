using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Gateway.Live.Transcoding;

/// <summary>
/// Reads ffmpeg's H.264 from FLV, which holds frames as MP4 does and passes each on without waiting for the next.
/// </summary>
internal static class FlvVideo
{
    private const int FileHeadBytes = 13;
    private const int TagHeadBytes = 11;
    private const int VideoHeadBytes = 5;
    private const int TagTailBytes = 4;
    private const byte VideoTag = 9;

    /// <summary>One format, with only its codec and config set, and then packets. The stream must have no B-frames.</summary>
    public static async IAsyncEnumerable<MediaItem> ReadAsync(
        Stream flv, long originUs, [EnumeratorCancellation] CancellationToken ct)
    {
        var head = new byte[TagHeadBytes];
        if (!await FillAsync(flv, new byte[FileHeadBytes], ct))
            yield break;
        while (await FillAsync(flv, head, ct))
        {
            var body = new byte[(BinaryPrimitives.ReadInt32BigEndian(head) & 0xFFFFFF) + TagTailBytes];
            if (!await FillAsync(flv, body, ct))
                yield break;
            if (head[0] != VideoTag || body.Length <= VideoHeadBytes + TagTailBytes)
                continue;

            var data = UnsafeByteOperations.UnsafeWrap(body.AsMemory(VideoHeadBytes..^TagTailBytes));
            // Milliseconds, with the highest byte stored last.
            var timeUs = originUs + (1000L * uint.RotateRight(BinaryPrimitives.ReadUInt32BigEndian(head.AsSpan(4)), 8));
            yield return body[1] == 0
                ? new() { Format = new() { Codec = VideoCodec.H264, CodecConfig = data } }
                : new() { Packet = new() { TimeUs = timeUs, DecodeTimeUs = timeUs, Keyframe = body[0] >> 4 == 1, Data = data } };
        }
    }

    private static async Task<bool> FillAsync(Stream stream, byte[] buffer, CancellationToken ct) =>
        await stream.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, ct) == buffer.Length;
}
