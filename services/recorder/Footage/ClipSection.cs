using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>An excerpt's place in a clip. Gaps are left out: each section starts where the one before ends.</summary>
/// <param name="StartUs">The decode time of its first frame in the clip.</param>
/// <param name="FirstFrame">The number of its first frame in the clip, from 1.</param>
/// <param name="DataOffset">Where its bytes start in the clip's media data.</param>
/// <param name="Sound">Whether its sound is part of the clip.</param>
/// <param name="KeyframePrefix">Put before each of its keyframes.</param>
internal sealed record ClipSection(
    Excerpt Excerpt, long StartUs, long LengthUs, long FirstFrame, long DataOffset, bool Sound, byte[] KeyframePrefix)
{
    public SampleTotals Totals => Excerpt.Totals;

    public long DataBytes =>
        Totals.VideoBytes + (Sound ? Totals.AudioBytes : 0) + ((long)Totals.Keyframes * KeyframePrefix.Length);

    public IEnumerable<Sample> Samples => Excerpt.Samples().Where(sample => Sound || !sample.Audio);

    public IEnumerable<Sample> Frames => Excerpt.Samples().Where(sample => !sample.Audio);

    /// <param name="sound">A track has one kind of sound. Sections with another are silent.</param>
    public static List<ClipSection> Of(IReadOnlyList<Excerpt> excerpts, AudioFormat? sound, bool formatChanges)
    {
        List<ClipSection> sections = new(excerpts.Count);
        var (startUs, frame, offset) = (0L, 1L, 0L);
        foreach (var (i, excerpt) in excerpts.Index())
        {
            var totals = excerpt.Totals;
            var lengthUs = i + 1 < excerpts.Count && excerpts[i + 1].Continues(excerpt)
                ? excerpts[i + 1].Totals.FirstDecodeUs - totals.FirstDecodeUs
                : totals.DurationUs;
            var heard = totals.AudioFrames > 0 && Equals(excerpt.Format.Audio, sound);
            sections.Add(
                new(excerpt, startUs, lengthUs, frame, offset, heard, formatChanges ? InBandConfig.Of(excerpt.Format) : []));
            (startUs, frame, offset) = (startUs + lengthUs, frame + totals.Frames, offset + sections[^1].DataBytes);
        }

        return sections;
    }

    /// <summary>For a selection that starts with the first frame to be shown.</summary>
    public static IEnumerable<ClipStretch> StretchesOf(Selection selection)
    {
        var sections = Of(selection.Excerpts, null, formatChanges: false);
        static long ShownUs(ClipSection section) => section.InClipUs(section.Totals.FirstShowUs);
        return sections.Where((section, i) => i == 0 || !section.Excerpt.Continues(sections[i - 1].Excerpt)).Select(section =>
            new ClipStretch { PositionUs = ShownUs(section) - ShownUs(sections[0]), TimeUs = section.Totals.FirstShowUs });
    }

    public long InClipUs(long us) => StartUs + us - Totals.FirstDecodeUs;

    /// <summary>The frames from the keyframe up to the range's start are there to be decoded, and not to be shown.</summary>
    public long ShownFromUs(long startUs) => InClipUs(Excerpt.File.StartUs >= startUs
        ? Totals.FirstShowUs
        : Frames.Where(frame => frame.ShowUs <= startUs).Max(frame => (long?)frame.ShowUs) ?? Totals.FirstShowUs);

    /// <summary>Where a reordered stream broke off, a frame may be shown after others that never came.</summary>
    public long ShownUntilUs(long endUs) => InClipUs(Totals.Reordered && Excerpt.File.EndUs < endUs
        ? Frames.Max(frame => frame.ShowUs + frame.DurationUs)
        : Totals.FirstShowUs + LengthUs);

    public int SizeOf(Sample sample) => sample.Size + (sample.Keyframe ? KeyframePrefix.Length : 0);

    /// <summary>Each sample with where it starts among the section's bytes.</summary>
    public IEnumerable<(Sample Sample, long Offset)> Placed()
    {
        var offset = 0L;
        foreach (var sample in Samples)
        {
            yield return (sample, offset);
            offset += SizeOf(sample);
        }
    }

    public IEnumerable<ReadOnlyMemory<byte>> Data(FootageReader reader, long offset)
    {
        var wanted = Placed().SkipWhile(placed => placed.Offset + SizeOf(placed.Sample) <= offset).ToList();
        var skip = (int)(offset - wanted[0].Offset);
        foreach (var (sample, data) in reader.Read(Excerpt.File, wanted.Select(placed => placed.Sample)))
        {
            var bytes = sample.Keyframe && KeyframePrefix.Length > 0 ? (byte[])[.. KeyframePrefix, .. data.Span] : data;
            yield return bytes[skip..];
            skip = 0;
        }
    }
}
