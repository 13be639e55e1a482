using Egret.Contracts;
using Egret.Recorder.Inputs.Audio;
using Egret.Recorder.Inputs.Ffmpeg;
using Egret.Recorder.Storage;
using Google.Protobuf;

namespace Egret.Recorder.Import;

/// <summary>One of Frigate's recordings: an MP4 of about 10 seconds.</summary>
/// <param name="Motion">Null before 0.10, which did not count it.</param>
internal sealed record FrigateSegment(string Path, long StartUs, long EndUs, double? Motion, double? Objects);

/// <param name="Packets">In decode order. The first frame is a keyframe, and is shown at 0.</param>
internal sealed record SegmentMedia(StreamFormat Format, List<Packet> Packets, long LengthUs);

internal static class SegmentReader
{
    private const long LargestBytes = 1 << 30;

    // Frigate discards longer ones as corrupt.
    private const long LongestUs = 10 * Us.Minute;

    /// <summary>Video is untouched, unless its codec is one that Egret does not store. Sound becomes AAC.</summary>
    /// <exception cref="InvalidDataException">Its message goes after the file's name.</exception>
    public static SegmentMedia Read(FrigateSegment segment, CancellationToken ct)
    {
        var file = new FileInfo(segment.Path);
        if (!file.Exists || file.Length is 0 or > LargestBytes)
            throw new InvalidDataException(!file.Exists ? "is gone" : file.Length == 0 ? "is empty" : "is larger than 1 GiB");
        var (video, audio) = (VideoHandling.Copy, AudioHandling.Copy);
        string[] input = ["-protocol_whitelist", "file", "-f", "mp4", "-i", $"file:{segment.Path}"];
        while (true)
        {
            using var ffmpeg = new FfmpegProcess([.. input, .. FfmpegOutput.Arguments(video, audio)], ct);
            var nut = new NutReader(ffmpeg.Output);
            var tracks = nut.ReadTracks();
            var sound = tracks is [_, { IsAac: true } track] ? AacConfig.Read(track.CodecConfig) : null;
            if (tracks is [{ VideoCodec: VideoCodec.Unspecified }, ..] && video == VideoHandling.Copy)
            {
                video = VideoHandling.EncodeFaithfully;
                continue;
            }

            if (tracks.Count > 1 && sound is null)
            {
                audio++;
                continue;
            }

            var media = tracks.Count == 0 ? null : Collect(nut, new(tracks[0]), sound, segment);
            var (succeeded, complaints) = (ffmpeg.WaitForExit() == 0, ffmpeg.ErrorLines);
            ct.ThrowIfCancellationRequested();
            // What an ffmpeg that was interrupted gave is not all there is.
            if (media is not null && succeeded)
                return media;
            if (audio == AudioHandling.Drop || !FfmpegErrors.IsAboutOutput(complaints))
            {
                throw new InvalidDataException(
                    $"cannot be read ({complaints.LastOrDefault()?.Split(": ")[^1] ?? "it has no keyframe"})");
            }

            audio++;
        }
    }

    private static SegmentMedia? Collect(NutReader nut, NutVideo video, AudioFormat? sound, FrigateSegment segment)
    {
        List<Packet> frames = [], sounds = [];
        StreamFormat? format = null;
        var (startUs, reorder) = (0L, 0);
        while (nut.ReadFrame() is var (track, stampUs))
        {
            if (!track.IsVideo)
            {
                sounds.Add(new() { TimeUs = stampUs, Audio = true, Data = ByteString.CopyFrom(nut.Data) });
                continue;
            }

            if (video.Read(nut.Data) is not { } frame)
                continue;
            if (format is null && frame is { Keyframe: true, Format: not null })
                (format, startUs) = (frame.Format, stampUs);
            if (format is null || stampUs < startUs)
                continue;
            if (stampUs - startUs > LongestUs)
                throw new InvalidDataException("claims to be longer than 10 minutes");
            reorder = Math.Max(reorder, frame.Reorder);
            frames.Add(new() { TimeUs = stampUs - startUs, Keyframe = frame.Keyframe, Data = frame.Data });
        }

        if (format is null)
            return null;
        var lastUs = frames.Max(frame => frame.TimeUs);
        var lengthUs = frames.Count > 1
            ? lastUs + (lastUs / (frames.Count - 1))
            : Math.Clamp(segment.EndUs - segment.StartUs, 1000, Us.Second);
        SetDecodeTimes(frames, reorder * (lengthUs / frames.Count));
        sounds.ForEach(packet => packet.DecodeTimeUs = packet.TimeUs -= startUs);
        sounds.RemoveAll(packet => packet.TimeUs < 0 || packet.TimeUs >= lengthUs);
        return new(
            new(format) { Audio = sounds.Count > 0 ? sound : null },
            [.. frames.Concat(sounds).OrderBy(packet => packet.DecodeTimeUs)],
            lengthUs);
    }

    // Decoding leads by the same time throughout, so that one segment can follow another with no seam.
    private static void SetDecodeTimes(List<Packet> frames, long usualLeadUs)
    {
        var turns = frames.Zip(frames.Select(frame => frame.TimeUs).Order()).ToList();
        var leadUs = Math.Max(usualLeadUs, turns.Max(turn => turn.Second - turn.First.TimeUs));
        foreach (var (frame, turnUs) in turns)
            frame.DecodeTimeUs = turnUs - leadUs;
    }
}
