using System.Buffers.Binary;
using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Media.Transcoding;
using Egret.Recorder.Storage;
using Google.Protobuf;
using static System.FormattableString;

namespace Egret.Recorder.Footage;

/// <summary>Encodes some of the frames between two keyframes anew, in their own codec, with ffmpeg.</summary>
internal static class GroupEncoder
{
    /// <param name="packets">From a keyframe on.</param>
    /// <returns>The frames shown from <paramref name="fromUs"/> through <paramref name="lastUs"/>, and their format.</returns>
    public static async Task<(StreamFormat Format, List<ReadOnlyMemory<byte>> Frames)> EncodeAsync(
        StreamFormat format, List<Packet> packets, long fromUs, long lastUs, CancellationToken ct)
    {
        var (originUs, silent) = (packets[0].DecodeTimeUs, new StreamFormat(format) { Audio = null });
        string[] encoder = format.Codec == VideoCodec.H265
            ? ["libx265", "-preset", "ultrafast", "-crf", "20", "-x265-params", "log-level=none:bframes=0"]
            : ["libx264", "-preset", "superfast", "-crf", "19", "-bf", "0"];
        byte[] file;
        try
        {
            await using var ffmpeg = new FfmpegFilter(
                "ffmpeg",
                ["-copyts", "-f", "mp4"],
                [
                    "-vf", Invariant($"trim=start={fromUs - originUs - 100}us:end={lastUs - originUs + 100}us"),
                    "-vsync", "passthrough", "-enc_time_base", "1:90000", "-c:v", .. encoder,
                    "-movflags", "empty_moov+frag_every_frame", "-f", "mp4",
                ]);
            file = await ffmpeg.ConvertAsync(
                FragmentedMp4.FragmentPieces(silent, packets, 1, originUs, packets[^1].DecodeTimeUs + 1)
                    .Prepend(FragmentedMp4.Init(silent)).ToAsyncEnumerable(),
                ct);
        }
        catch (TranscodeException error)
        {
            throw Refusal.Unavailable(error.Message);
        }

        var config = BodyOf(Boxes(file, "moov").Single().Span, format.Codec == VideoCodec.H265 ? "hvcC"u8 : "avcC"u8);
        return (new(format) { CodecConfig = ByteString.CopyFrom(config) }, [.. Boxes(file, "mdat")]);
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Boxes(ReadOnlyMemory<byte> file, string type)
    {
        for (int size; file.Length >= 8 && (size = BinaryPrimitives.ReadInt32BigEndian(file.Span)) >= 8; file = file[size..])
        {
            if (System.Text.Ascii.Equals(file.Span[4..8], type))
                yield return file[8..size];
        }
    }

    private static ReadOnlySpan<byte> BodyOf(ReadOnlySpan<byte> boxes, ReadOnlySpan<byte> type)
    {
        var at = boxes.IndexOf(type);
        return boxes.Slice(at + 4, BinaryPrimitives.ReadInt32BigEndian(boxes[(at - 4)..]) - 8);
    }
}
