using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Testing.Archive;

/// <summary>A few seconds that ffmpeg encoded, as packets that can be played in a loop from any time.</summary>
public sealed class TestClip
{
    public const int Fps = 10;
    public const string H264 = "-c:v libx264 -preset ultrafast -g 20 -sc_threshold 0 -pix_fmt yuv420p";
    public const string Reordered = "-c:v libx264 -preset veryfast -bf 2 -g 20 -sc_threshold 0 -pix_fmt yuv420p";
    public const string H265 =
        "-c:v libx265 -preset ultrafast -pix_fmt yuv420p -x265-params keyint=20:open-gop=0:scenecut=0:log-level=none";
    public const string Mjpeg = "-c:v mjpeg -pix_fmt yuvj422p";

    private const int SampleRate = 16_000;
    private const long AudioFrameUs = 1024 * Microseconds.PerSecond / SampleRate;
    private static readonly ConcurrentDictionary<(string, string, bool), Lazy<Task<TestClip>>> Made = new();

    private readonly List<Packet> frames;
    private readonly List<Packet> sound;

    private TestClip(StreamFormat format, List<Packet> packets) =>
        (Format, frames, sound) = (format, packets.FindAll(packet => !packet.Audio), packets.FindAll(packet => packet.Audio));

    public StreamFormat Format { get; }

    /// <summary>A moving test pattern with a keyframe each 2 s.</summary>
    public static Task<TestClip> MakeAsync(string encoder = H264, string size = "160x120", bool sound = false) =>
        Made.GetOrAdd((encoder, size, sound), _ => new(async () =>
        {
            using var folder = new TempFolder();
            var tone = sound ? $"-f lavfi -i sine=r={SampleRate} -c:a aac -b:a 16k " : "";
            var arguments = $"-v error -f lavfi -i testsrc2=s={size}:r={Fps} {tone}-t 4 {encoder}".Split(' ');
            await ChildProcess.RunAsync(Prerequisite.Program("ffmpeg"), [.. arguments, folder.PathOf("film.mp4")]);
            return await ReadAsync(folder.PathOf("film.mp4"));
        })).Value;

    /// <summary>An MP4 file with a steady frame rate, whose sound, if any, is AAC-LC in mono at 16 kHz.</summary>
    public static async Task<TestClip> ReadAsync(string path)
    {
        var bytes = await File.ReadAllBytesAsync(path);
        var probe = JsonNode.Parse(await ChildProcess.RunAsync(
            Prerequisite.Program("ffprobe"), "-v", "error", "-show_streams", "-show_packets", "-of", "json", path))!;
        var video = probe["streams"]![0]!;
        var format = new StreamFormat { Width = (int)video["width"]!, Height = (int)video["height"]! };
        (format.Codec, format.CodecConfig) = (string?)video["codec_name"] switch
        {
            "h264" => (VideoCodec.H264, BodyOf(bytes, "avcC"u8)),
            "hevc" => (VideoCodec.H265, BodyOf(bytes, "hvcC"u8)),
            _ => (VideoCodec.Mjpeg, ByteString.Empty),
        };
        if (probe["streams"]!.AsArray().Count > 1)
        {
            format.Audio = new()
            {
                Codec = AudioCodec.Aac,
                SampleRate = SampleRate,
                Channels = 1,
                CodecConfig = ByteString.CopyFrom(0x14, 0x08),
            };
        }

        static double Number(JsonNode? packet, string key) => double.Parse((string)packet![key]!, CultureInfo.InvariantCulture);
        return new(format,
        [
            .. probe["packets"]!.AsArray().Select(packet => new Packet
            {
                Audio = (int)packet!["stream_index"]! == 1,
                Keyframe = ((string)packet["flags"]!).StartsWith('K'),
                TimeUs = Microseconds.FromSeconds(Number(packet, "pts_time")),
                DecodeTimeUs = Microseconds.FromSeconds(Number(packet, "dts_time")),
                Data = ByteString.CopyFrom(bytes, (int)Number(packet, "pos"), (int)Number(packet, "size")),
            }),
        ]);
    }

    /// <summary>
    /// One run: the format, then packets in decode order. The first frame is shown at <paramref name="startUs"/>.
    /// </summary>
    public IEnumerable<MediaItem> Play(long startUs, double seconds)
    {
        yield return new() { Format = Format };
        var frameUs = (frames[^1].DecodeTimeUs - frames[0].DecodeTimeUs) / (frames.Count - 1.0);
        var heard = 0;
        for (var i = 0; i < Math.Round(seconds * Microseconds.PerSecond / frameUs); i++)
        {
            var frame = frames[i % frames.Count].Clone();
            var shiftUs = startUs + (long)Math.Round(i / frames.Count * frames.Count * frameUs);
            (frame.TimeUs, frame.DecodeTimeUs) = (frame.TimeUs + shiftUs, frame.DecodeTimeUs + shiftUs);
            for (long us; sound.Count > 0 && (us = startUs + (heard * AudioFrameUs)) < frame.DecodeTimeUs; heard++)
            {
                yield return new()
                {
                    Packet = new() { Audio = true, TimeUs = us, DecodeTimeUs = us, Data = sound[heard % sound.Count].Data },
                };
            }

            yield return new() { Packet = frame };
        }
    }

    private static ByteString BodyOf(byte[] file, ReadOnlySpan<byte> box)
    {
        var at = file.AsSpan().LastIndexOf(box);
        return ByteString.CopyFrom(file, at + 4, BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at - 4)) - 8);
    }
}
