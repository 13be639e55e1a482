using System.Buffers.Binary;
using Egret.Contracts;

namespace Egret.Media.Mp4;

/// <summary>Packets as fragmented MP4, for files, HLS and Media Source Extensions: one init segment, then fragments.</summary>
public static class FragmentedMp4
{
    internal const int OffsetsCountFromFragment = 0x020000;

    // A data offset, and for each sample its duration, size, flags and the delay from decoding to showing.
    internal const int RunFields = 0x000F01;
    internal const int NotSyncSample = 0x00010000;
    private const int DependsOnOthers = 0x01000000;
    private const int DependsOnNone = 0x02000000;

    public static byte[] Init(StreamFormat format)
    {
        int[] tracks = format.Audio is null ? [MovieBoxes.VideoTrack] : [MovieBoxes.VideoTrack, MovieBoxes.AudioTrack];
        var box = new BoxWriter().BeginMovie(0);
        foreach (var track in tracks)
        {
            box.BeginTrack(track, format, 0).BeginSampleTable(track, [format], 0)
                .Begin("stts", 0, 0).U32(0).End()
                .Begin("stsc", 0, 0).U32(0).End()
                .Begin("stsz", 0, 0).U64(0).End()
                .Begin("stco", 0, 0).U32(0).End()
                .EndTrack();
        }

        box.Begin("mvex");
        foreach (var track in tracks)
            box.Begin("trex", 0, 0).U32(track).U32(1).Zeros(12).End();
        return box.End().End().Written.ToArray();
    }

    /// <summary>One <c>moof</c> and its <c>mdat</c>.</summary>
    /// <param name="packets">Of one run, each track's in decode order. Sound from before the origin is left out.</param>
    /// <param name="sequence">Counts fragments, from 1.</param>
    /// <param name="originUs">The time that becomes 0. Not after the first frame's decode time.</param>
    /// <param name="endUs">The decode time of the frame after the last, or a guess at it: the last one lasts until then.</param>
    public static byte[] Fragment(StreamFormat format, IReadOnlyList<Packet> packets, int sequence, long originUs, long endUs)
    {
        var pieces = FragmentPieces(format, packets, sequence, originUs, endUs);
        var bytes = GC.AllocateUninitializedArray<byte>(pieces.Sum(piece => piece.Length));
        var at = 0;
        foreach (var piece in pieces)
        {
            piece.CopyTo(bytes.AsMemory(at));
            at += piece.Length;
        }

        return bytes;
    }

    /// <summary>The same bytes without a copy: first the boxes, then each packet's own data.</summary>
    public static List<ReadOnlyMemory<byte>> FragmentPieces(
        StreamFormat format, IReadOnlyList<Packet> packets, int sequence, long originUs, long endUs)
    {
        List<Packet> video = new(packets.Count), audio = [];
        foreach (var packet in packets)
        {
            if (!packet.Audio)
                video.Add(packet);
            else if (format.Audio is not null && packet.TimeUs >= originUs)
                audio.Add(packet);
        }

        var box = new BoxWriter(192 + (16 * packets.Count)).Begin("moof").Begin("mfhd", 0, 0).U32(sequence).End();
        var videoOffsetAt = video.Count > 0 ? WriteVideoRun(box, video, originUs, endUs) : 0;
        var audioOffsetAt = audio.Count > 0 ? WriteAudioRun(box, audio, originUs, format.Audio!) : 0;
        box.End().Begin("mdat");

        List<ReadOnlyMemory<byte>> pieces = new(packets.Count + 1) { box.Written };
        AppendData(video, videoOffsetAt);
        AppendData(audio, audioOffsetAt);
        box.End();
        return pieces;

        void AppendData(List<Packet> track, int offsetAt)
        {
            if (track.Count > 0)
                BinaryPrimitives.WriteInt32BigEndian(box.Written.Span[offsetAt..], checked((int)box.Position));
            foreach (var packet in track)
            {
                pieces.Add(packet.Data.Memory);
                box.Hole(packet.Data.Length);
            }
        }
    }

    private static int WriteVideoRun(BoxWriter box, List<Packet> frames, long originUs, long endUs)
    {
        var offsetAt = BeginRun(box, MovieBoxes.VideoTrack, frames[0].DecodeTimeUs - originUs, frames.Count);
        for (var i = 0; i < frames.Count; i++)
        {
            var frame = frames[i];
            var nextUs = i + 1 < frames.Count ? frames[i + 1].DecodeTimeUs : endUs;
            box.U32(Math.Clamp(nextUs - frame.DecodeTimeUs, 1, int.MaxValue)).U32(frame.Data.Length)
                .U32(frame.Keyframe ? DependsOnNone : DependsOnOthers | NotSyncSample).U32(frame.TimeUs - frame.DecodeTimeUs);
        }

        box.End().End();
        return offsetAt;
    }

    private static int WriteAudioRun(BoxWriter box, List<Packet> frames, long originUs, AudioFormat audio)
    {
        var ticks = audio.ToTicks(frames[0].TimeUs - originUs);
        var offsetAt = BeginRun(box, MovieBoxes.AudioTrack, ticks, frames.Count);
        for (var i = 0; i < frames.Count; i++)
        {
            var duration = i + 1 < frames.Count
                ? Math.Clamp(audio.ToTicks(frames[i + 1].TimeUs - originUs) - ticks, 1, int.MaxValue)
                : MovieBoxes.SamplesPerAacFrame;
            box.U32(duration).U32(frames[i].Data.Length).U32(DependsOnNone).U32(0);
            ticks += duration;
        }

        box.End().End();
        return offsetAt;
    }

    /// <summary>Returns the place of the run's data offset, which is known only once the boxes are done.</summary>
    private static int BeginRun(BoxWriter box, int track, long ticks, int count)
    {
        box.Begin("traf").Begin("tfhd", 0, OffsetsCountFromFragment).U32(track).End()
            .Begin("tfdt", 1, 0).U64(ticks).End()
            .Begin("trun", 1, RunFields).U32(count).U32(0);
        return box.Written.Length - 4;
    }
}
