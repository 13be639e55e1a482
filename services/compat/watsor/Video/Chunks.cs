namespace Egret.Watsor.Video;

/// <summary>Where an encoder's output may be cut, for a viewer to start at. Each gives a length, or 0 to wait for more.</summary>
internal static class Chunks
{
    private const int PacketBytes = 188;

    public static int WholePackets(ReadOnlySpan<byte> mpegTs) => mpegTs.Length / PacketBytes * PacketBytes;

    // ffmpeg's JPEGs hold no thumbnail, so the end marker occurs once.
    public static int WholeJpeg(ReadOnlySpan<byte> jpegs) => jpegs.IndexOf<byte>([0xFF, 0xD9]) is >= 0 and var end ? end + 2 : 0;
}
