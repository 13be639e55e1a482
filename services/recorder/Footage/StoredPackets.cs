using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Storage;
using Google.Protobuf;

namespace Egret.Recorder.Footage;

/// <summary>Footage as packets again, and those as a segment of fragmented MP4.</summary>
internal static class StoredPackets
{
    private const int BatchBytes = 256 << 10;
    private const long LargestSegmentBytes = 256 << 20;

    public static IEnumerable<MediaBatch> Batches(Selection selection, FootageReader reader)
    {
        var (batch, bytes) = (new MediaBatch(), 0);
        Excerpt? previous = null;
        foreach (var excerpt in selection.Excerpts)
        {
            if (!excerpt.Continues(previous))
                batch.Items.Add(new MediaItem { Format = excerpt.Format });
            previous = excerpt;
            foreach (var (sample, data) in reader.Read(excerpt.File, excerpt.Samples()))
            {
                batch.Items.Add(new MediaItem { Packet = PacketOf(sample, data) });
                if ((bytes += data.Length) < BatchBytes)
                    continue;
                yield return batch;
                (batch, bytes) = (new(), 0);
            }
        }

        if (batch.Items.Count > 0)
            yield return batch;
    }

    /// <param name="around">The footage in which to look for its sound, if it needs any.</param>
    public static Pieces Segment(Selection selection, Selection? around, SegmentRequest request, FootageReader reader)
    {
        var first = selection.Excerpts[0];
        var format = new StreamFormat(first.Format) { Audio = request.Audio };
        if (request.Init)
            return new([Piece.Of(FragmentedMp4.Init(format))]);
        if (selection.Excerpts.Sum(excerpt => excerpt.Totals.VideoBytes) > LargestSegmentBytes
            || selection.Excerpts.Sum(excerpt => excerpt.Totals.DurationUs) > RecordingKey.LongestUs)
        {
            throw Refusal.Invalid("A segment may be 256 MB and 30 minutes at most. Have the camera send keyframes more often.");
        }

        List<Packet> packets = [];
        foreach (var (i, excerpt) in selection.Excerpts.Index())
        {
            var frames = Read([excerpt], reader, sample => !sample.Audio).ToList();
            if (i == 0 || !excerpt.Format.Equals(selection.Excerpts[i - 1].Format))
            {
                frames[0].Data = UnsafeByteOperations.UnsafeWrap(
                    (byte[])[.. InBandConfig.Of(excerpt.Format), .. frames[0].Data.Span]);
            }

            packets.AddRange(frames);
        }

        var keyframe = packets[0];
        var (lastFile, last, _) = selection.Excerpts[^1];
        var (originUs, endUs) = (keyframe.DecodeTimeUs - request.PositionUs, last.FirstDecodeUs + last.DurationUs);
        if (around is not null)
        {
            var (fromUs, toUs) = (keyframe.TimeUs, Math.Min(selection.EndUs, lastFile.EndUs));
            var recorded = Equals(first.Format.Audio, format.Audio)
                ? Read(around.Excerpts, reader, sample => sample.Audio && sample.DecodeUs >= fromUs && sample.DecodeUs < toUs)
                : [];
            packets.AddRange(SegmentSound.Padded(recorded, format.Audio!, fromUs, toUs));
        }

        // Any number will do that rises from segment to segment.
        var sequence = 1 + (int)(request.PositionUs / (Us.Second / 100));
        var pieces = FragmentedMp4.FragmentPieces(format, packets, sequence, originUs, endUs);
        return new([.. pieces.Select(Piece.Of)]);
    }

    public static IEnumerable<Packet> Read(IEnumerable<Excerpt> excerpts, FootageReader reader, Func<Sample, bool> wanted) =>
        excerpts
            .SelectMany(excerpt => reader.Read(excerpt.File, excerpt.Samples().Where(wanted)))
            .Select(read => PacketOf(read.Sample, read.Data));

    private static Packet PacketOf(Sample sample, ReadOnlyMemory<byte> data) => new()
    {
        TimeUs = sample.ShowUs,
        DecodeTimeUs = sample.DecodeUs,
        Keyframe = sample.Keyframe,
        Audio = sample.Audio,
        Data = UnsafeByteOperations.UnsafeWrap(data),
    };
}
