using System.Buffers.Binary;
using Egret.Contracts;

namespace Egret.Media.Mp4;

/// <summary>Where one coded frame lies in a file, and when.</summary>
public readonly record struct Sample(
    long Offset, int Size, long DecodeUs, int DurationUs, int ShowDelayUs, bool Keyframe, bool Audio)
{
    public long ShowUs => DecodeUs + ShowDelayUs;
}

/// <summary>Reads back what <see cref="FragmentedMp4"/> wrote. Any other layout counts as damage.</summary>
public static class FragmentReader
{
    private const int MovieHeadBytes = 24;
    private const int TrackHeadBytes = 64;
    private const int SampleBytes = 16;
    private const long LongestTicks = 1L << 40;

    /// <summary>Adds a fragment's samples, and returns its whole length. If it is damaged, adds none and returns null.</summary>
    /// <param name="boxes">A <c>moof</c> box and the 8 bytes after it, which open its <c>mdat</c>.</param>
    /// <param name="offset">Where the fragment starts in its file.</param>
    public static long? Read(ReadOnlySpan<byte> boxes, long offset, StreamFormat format, long originUs, List<Sample> samples)
    {
        if (boxes.Length < MovieHeadBytes + 8 || !boxes[4..].StartsWith("moof"u8) || !boxes.EndsWith("mdat"u8))
            return null;

        var before = samples.Count;
        var tracks = boxes[MovieHeadBytes..^8];
        long position = boxes.Length;
        while (ReadTrack(tracks, offset, ref position, format, originUs, samples) is { } bytes)
            tracks = tracks[bytes..];
        if (tracks.IsEmpty && position == boxes.Length - 8L + Int(boxes, boxes.Length - 8))
            return position;
        samples.RemoveRange(before, samples.Count - before);
        return null;
    }

    private static int? ReadTrack(
        ReadOnlySpan<byte> box, long offset, ref long position, StreamFormat format, long originUs, List<Sample> samples)
    {
        if (box.Length < TrackHeadBytes || !box[4..].StartsWith("traf"u8) || !box[48..].StartsWith("trun"u8))
            return null;
        var (bytes, track, count) = (Int(box, 0), Int(box, 20), Int(box, 56));
        var ticks = BinaryPrimitives.ReadInt64BigEndian(box[36..]);
        var audio = track == MovieBoxes.AudioTrack ? format.Audio : null;
        if (count <= 0 || bytes > box.Length || bytes != TrackHeadBytes + ((long)count * SampleBytes) || Int(box, 60) != position
            || ticks is < 0 or > LongestTicks || (track != MovieBoxes.VideoTrack && audio is null))
        {
            return null;
        }

        for (var at = TrackHeadBytes; at < bytes; at += SampleBytes)
        {
            var (duration, size) = (Int(box, at), Int(box, at + 4));
            if (duration <= 0 || size < 0)
                return null;
            samples.Add(new(
                offset + position,
                size,
                originUs + (audio?.ToMicroseconds(ticks) ?? ticks),
                (int)Math.Min(audio?.ToMicroseconds(duration) ?? duration, int.MaxValue),
                ShowDelayUs: Int(box, at + 12),
                Keyframe: audio is null && (Int(box, at + 8) & FragmentedMp4.NotSyncSample) == 0,
                Audio: audio is not null));
            position += size;
            ticks += duration;
        }

        return bytes;
    }

    private static int Int(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadInt32BigEndian(bytes[at..]);
}
