using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>
/// Lays footage out as a plain MP4 with its tables first, which anything can play and seek. Every table has a fixed number
/// of bytes for each sample, so all sizes follow from the index, and a file is opened only when its bytes are reached.
/// </summary>
internal sealed class ClipLayout
{
    private readonly BoxWriter box = new(4096);
    private readonly List<(int At, Piece Piece)> holes = [];
    private long dataStart;

    private ClipLayout()
    {
    }

    public static Pieces Of(Selection selection, FootageReader reader) => new ClipLayout().Build(selection, reader);

    private Pieces Build(Selection selection, FootageReader reader)
    {
        var excerpts = selection.Excerpts;
        if (excerpts.FirstOrDefault(excerpt => excerpt.Format.Codec != excerpts[0].Format.Codec) is { } other)
        {
            throw Refusal.Conflict(
                $"The camera changed from {excerpts[0].Format.Codec} to {other.Format.Codec} at " +
                $"{Refusal.Time(other.File.StartUs)}, and one MP4 file cannot hold both. Ask for each side by itself.");
        }

        List<StreamFormat> formats = [.. excerpts.Select(excerpt => excerpt.Format).DistinctBy(PictureOf)];
        var voiced = excerpts.FirstOrDefault(excerpt => excerpt.Totals.AudioFrames > 0)?.Format;
        var sections = ClipSection.Of(excerpts, voiced?.Audio, formats.Count > 1);

        var last = sections[^1];
        var shownFromUs = sections[0].ShownFromUs(selection.StartUs);
        var durationUs = Math.Max(1, last.ShownUntilUs(selection.EndUs) - shownFromUs);

        box.BeginMovie(durationUs);
        WriteVideo(sections, formats, shownFromUs, durationUs);
        if (voiced is not null)
            WriteSound([.. sections.Where(section => section.Sound)], voiced, shownFromUs, durationUs);
        box.End().U32(1).Text("mdat").U64(16 + last.DataOffset + last.DataBytes);
        dataStart = box.Position;
        foreach (var section in sections)
            Hole(new(section.DataBytes, offset => section.Data(reader, offset)));

        List<Piece> pieces = new(holes.Count + 16);
        var written = 0;
        foreach (var (at, piece) in holes)
        {
            if (at > written)
                pieces.Add(Piece.Of(box.Written[written..at]));
            pieces.Add(piece);
            written = at;
        }

        return new(pieces);
    }

    private static (int, int, Google.Protobuf.ByteString) PictureOf(StreamFormat format) =>
        (format.Width, format.Height, format.CodecConfig);

    private void WriteVideo(List<ClipSection> sections, List<StreamFormat> formats, long shownFromUs, long durationUs)
    {
        box.BeginTrack(MovieBoxes.VideoTrack, formats[0], durationUs)
            .Begin("edts").Begin("elst", 1, 0).U32(1).U64(durationUs).U64(shownFromUs).U32(0x10000).End().End()
            .BeginSampleTable(MovieBoxes.VideoTrack, formats, sections[^1].StartUs + sections[^1].LengthUs);
        Table(box.Begin("stts", 0, 0), sections, section => section.Totals.Frames, 8, (section, table) => WriteDurations(
            table, [.. section.Frames.Select(frame => section.InClipUs(frame.DecodeUs))], section.StartUs + section.LengthUs));
        if (sections.Any(section => section.Totals.Reordered))
        {
            Table(box.Begin("ctts", 1, 0), sections, section => section.Totals.Frames, 8, (section, table) =>
            {
                foreach (var frame in section.Frames)
                    table.U32(1).U32(frame.ShowDelayUs);
            });
        }

        Table(box.Begin("stss", 0, 0), sections, section => section.Totals.Keyframes, 4, (section, table) =>
        {
            foreach (var (i, _) in section.Frames.Index().Where(frame => frame.Item.Keyframe))
                table.U32(section.FirstFrame + i);
        });

        int EntryOf(ClipSection section) => 1 + formats.FindIndex(each => PictureOf(each) == PictureOf(section.Excerpt.Format));
        var changes = sections
            .Where((section, i) => i == 0 || (formats.Count > 1 && EntryOf(section) != EntryOf(sections[i - 1]))).ToList();
        box.Begin("stsc", 0, 0).U32(changes.Count);
        foreach (var section in changes)
            box.U32(section.FirstFrame).U32(1).U32(EntryOf(section));
        box.End();
        WritePlaces(sections, audio: false);
    }

    private void WriteSound(List<ClipSection> sections, StreamFormat format, long shownFromUs, long durationUs)
    {
        var audio = format.Audio;
        var zeroUs = sections[0].InClipUs(sections[0].Totals.FirstAudioUs);
        long Ticks(ClipSection section, long us) => audio.ToTicks(section.InClipUs(us) - zeroUs);
        var endTicks = Ticks(sections[^1], sections[^1].Totals.AudioEndUs);
        var ends = sections.Zip(sections.Skip(1).Select(next => Ticks(next, next.Totals.FirstAudioUs)).Append(endTicks))
            .ToDictionary(pair => pair.First.FirstFrame, pair => pair.Second);

        var silenceUs = Math.Clamp(zeroUs - shownFromUs, 0, durationUs - 1);
        box.BeginTrack(MovieBoxes.AudioTrack, format, durationUs).Begin("edts").Begin("elst", 1, 0).U32(silenceUs > 0 ? 2 : 1);
        if (silenceUs > 0)
            box.U64(silenceUs).U64(-1).U32(0x10000);
        box.U64(durationUs - silenceUs).U64(audio.ToTicks(Math.Max(0, shownFromUs - zeroUs))).U32(0x10000).End().End()
            .BeginSampleTable(MovieBoxes.AudioTrack, [format], endTicks);
        Table(box.Begin("stts", 0, 0), sections, section => section.Totals.AudioFrames, 8, (section, table) => WriteDurations(
            table,
            [.. section.Samples.Where(sample => sample.Audio).Select(sample => Ticks(section, sample.DecodeUs))],
            ends[section.FirstFrame]));
        box.Begin("stsc", 0, 0).U32(1).U32(1).U32(1).U32(1).End();
        WritePlaces(sections, audio: true);
    }

    /// <summary>The durations add up to the end even if the times do not rise, so that sound never drifts from picture.</summary>
    private static void WriteDurations(BoxWriter table, List<long> times, long end)
    {
        var at = times[0];
        for (var i = 1; i <= times.Count; i++)
        {
            var duration = Math.Clamp(Math.Min(i < times.Count ? times[i] : end, end - (times.Count - i)) - at, 1, int.MaxValue);
            table.U32(1).U32(duration);
            at += duration;
        }
    }

    // Each sample is a chunk of its own.
    private void WritePlaces(List<ClipSection> sections, bool audio)
    {
        int Count(ClipSection section) => audio ? section.Totals.AudioFrames : section.Totals.Frames;
        Table(box.Begin("stsz", 0, 0).U32(0), sections, Count, 4, (section, table) =>
        {
            foreach (var sample in section.Samples.Where(sample => sample.Audio == audio))
                table.U32(section.SizeOf(sample));
        });
        Table(box.Begin("co64", 0, 0), sections, Count, 8, (section, table) =>
        {
            foreach (var (_, offset) in section.Placed().Where(placed => placed.Sample.Audio == audio))
                table.U64(dataStart + section.DataOffset + offset);
        });
        box.EndTrack();
    }

    /// <summary>Ends an open box with a count, and a hole for each section's entries.</summary>
    private void Table(
        BoxWriter open,
        List<ClipSection> sections,
        Func<ClipSection, int> count,
        int entryBytes,
        Action<ClipSection, BoxWriter> write)
    {
        open.U32(sections.Sum(section => (long)count(section)));
        foreach (var section in sections)
        {
            Hole(new(count(section) * entryBytes, offset =>
            {
                var table = new BoxWriter(count(section) * entryBytes);
                write(section, table);
                return [table.Written[(int)offset..]];
            }));
        }

        open.End();
    }

    private void Hole(Piece piece)
    {
        holes.Add((box.Written.Length, piece));
        box.Hole(piece.Length);
    }
}
