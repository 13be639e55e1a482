using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Media.Video;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>What can still be played of a damaged recording.</summary>
internal static class PlayableParts
{
    // Frames follow each other exactly, so more than this between two is a loss.
    private const long LargestStepUs = 1000;

    // Coded video never has three zeros in a row, but some cameras pad it. A lost block of a disk is at least this long.
    private static readonly byte[] LostBlock = new byte[4096];

    /// <summary>
    /// Whether a sample's bytes look like what was written. Recordings have no checksum, so it errs towards yes.
    /// </summary>
    public static bool LooksSound(in Sample sample, ReadOnlySpan<byte> data, VideoCodec codec) =>
        data.Length == sample.Size
        && (sample.Audio || data.IsEmpty ? data.IsEmpty || data.ContainsAnyExcept((byte)0)
            : codec == VideoCodec.Mjpeg ? data.StartsWith((ReadOnlySpan<byte>)[0xFF, 0xD8])
            : new NalUnits(data).MoveNext() && data.TrimEnd((byte)0).IndexOf(LostBlock) < 0);

    /// <summary>The samples that can be decoded once the unsound ones, and any that the table lacks, are left out.</summary>
    /// <param name="startUs">When the file's first frame was shown.</param>
    public static List<Sample> Decodable(IReadOnlyList<Sample> samples, IReadOnlySet<Sample> unsound, long startUs)
    {
        HashSet<Sample> frames = [];
        Sample? last = null;
        foreach (var (i, sample) in samples.Index().Where(each => !each.Item.Audio))
        {
            // Damage that has reached the start of the next sample began in this one.
            var sound = !unsound.Contains(sample) && !(i + 1 < samples.Count && unsound.Contains(samples[i + 1]));
            last = sound && (sample.Keyframe || sample.ShowUs == startUs || Follows(sample, last)) ? sample : null;
            if (last is not null)
                frames.Add(sample);
        }

        return [.. samples.Where(sample => sample.Audio ? !unsound.Contains(sample) : frames.Contains(sample))];
    }

    /// <summary>A damaged file as one recording for each unbroken stretch of it. Any other file is itself.</summary>
    public static IEnumerable<Recording> PartsOf(Recording file)
    {
        if (file.Remains is not { } table)
            return [file];
        List<List<Sample>> stretches = [];
        foreach (var frame in table.Samples.Where(sample => !sample.Audio))
        {
            if (stretches.Count == 0 || !Follows(frame, stretches[^1][^1]))
                stretches.Add([]);
            stretches[^1].Add(frame);
        }

        return stretches.Select(frames =>
        {
            var (fromUs, toUs) = (frames[0].DecodeUs, frames[^1].DecodeUs + frames[^1].DurationUs);
            var part = RecordingTable.Of(
                table.Header, [.. table.Samples.Where(sample => sample.DecodeUs >= fromUs && sample.DecodeUs < toUs)]);
            return Recording.Of(file.Key with { StartUs = frames[0].ShowUs }, part, part.Samples.Sum(sample => (long)sample.Size))
                with
            { Source = file.Source, Remains = part, PartOf = file.Key };
        });
    }

    private static bool Follows(in Sample frame, Sample? last) =>
        last is { } before && frame.DecodeUs - before.DecodeUs - before.DurationUs <= LargestStepUs;
}
