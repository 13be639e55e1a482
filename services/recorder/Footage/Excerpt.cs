using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>The part of one recording that a range needs.</summary>
/// <param name="Samples">Reads the file's table, if that has not been needed before.</param>
internal sealed record Excerpt(Recording File, SampleTotals Totals, Func<IReadOnlyList<Sample>> Samples)
{
    public long Run => File.Key.Run;

    public StreamFormat Format => Totals.Format;

    public static Excerpt Of(Recording file, IReadOnlyList<Sample> samples) =>
        new(file, RecordingTable.Total(file.Totals.Format, samples), () => samples);

    /// <summary>
    /// From the keyframe at or before the start, up to the end. Ranges that meet at a keyframe share no frame and no sound,
    /// and leave none out.
    /// </summary>
    public static List<Sample> Cut(IReadOnlyList<Sample> samples, long startUs, long endUs)
    {
        var (fromUs, toUs, first) = (long.MinValue, long.MaxValue, true);
        foreach (var frame in samples.Where(sample => !sample.Audio))
        {
            if (!first && frame.Keyframe && frame.ShowUs <= startUs)
            {
                fromUs = frame.DecodeUs;
            }
            else if (!first && (frame.Keyframe ? frame.ShowUs : frame.DecodeUs) >= endUs)
            {
                toUs = frame.DecodeUs;
                break;
            }

            first = false;
        }

        return [.. samples.Where(sample => sample.DecodeUs >= fromUs && sample.DecodeUs < toUs)];
    }

    /// <summary>Whether this follows <paramref name="previous"/> with nothing missing. Retention leaves holes in a run.</summary>
    public bool Continues(Excerpt? previous) => previous?.Run == Run && File.StartUs - previous.File.EndUs < Us.Second / 2;
}
