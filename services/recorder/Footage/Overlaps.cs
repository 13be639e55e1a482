using Egret.Media.Mp4;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>
/// While a camera changes hands, or a recorder is cut off from the rest, two record it. That footage plays once: the earlier
/// is shown until the later's first keyframe. One recorder's footage overlaps only if its clock was set back, and all plays.
/// </summary>
internal static class Overlaps
{
    // Each recorder times frames by its own clock, and by when the first ones reached it.
    private const long SkewUs = 2 * Us.Second;

    /// <param name="files">Those that touch the range, run after run.</param>
    /// <param name="samplesOf">Given when the seam must be right to the frame.</param>
    public static List<Recording> Remove(
        List<Recording> files, long startUs, long endUs, Func<Recording, IReadOnlyList<Sample>>? samplesOf = null)
    {
        if (files.TrueForAll(file => file.Totals.Recorder == files[0].Totals.Recorder))
            return files;

        long EndOf(List<Recording> stretch) => Math.Min(stretch[^1].EndUs, endUs);
        List<List<Recording>> kept = [];
        var stretches = Stretches(files)
            .OrderBy(stretch => Math.Max(stretch[0].StartUs, startUs))
            .ThenByDescending(EndOf)
            .ThenBy(stretch => stretch[0].StartUs);
        foreach (var next in stretches)
        {
            if (kept is [.., var last] && last[0].Totals.Recorder != next[0].Totals.Recorder)
            {
                if (EndOf(next) <= EndOf(last))
                    continue;
                var seamUs = samplesOf is null ? next[0].StartUs : SeamOf(last, next[0], samplesOf);
                last.RemoveAll(each => each.StartUs >= seamUs || seamUs <= startUs);
                if (last is [.., var file] && file.EndUs > seamUs)
                    last[^1] = file with { EndUs = seamUs, Trimmed = true };
            }

            kept.Add(next);
        }

        return [.. kept.SelectMany(stretch => stretch)];
    }

    /// <summary>When the earlier recorder has the keyframe with which the later starts. Both got the same bytes.</summary>
    private static long SeamOf(List<Recording> earlier, Recording later, Func<Recording, IReadOnlyList<Sample>> samplesOf)
    {
        var near = earlier.FindAll(file => file.Overlaps(later.StartUs - SkewUs, later.StartUs + SkewUs));
        var size = near.Count == 0 ? 0 : samplesOf(later).First(sample => !sample.Audio).Size;
        // A camera that encodes for each client has no such frame.
        return near.SelectMany(samplesOf)
            .Where(sample => sample.Keyframe && sample.Size == size && Math.Abs(sample.ShowUs - later.StartUs) < SkewUs)
            .Select(sample => (long?)sample.ShowUs)
            .MinBy(us => Math.Abs(us!.Value - later.StartUs)) ?? later.StartUs;
    }

    private static List<List<Recording>> Stretches(List<Recording> files)
    {
        List<List<Recording>> stretches = [];
        foreach (var file in files)
        {
            if (stretches is [.., [.., var last] open]
                && last.Key.Run == file.Key.Run
                && file.StartUs - last.EndUs < Interval.SeamUs)
            {
                open.Add(file);
            }
            else
            {
                stretches.Add([file]);
            }
        }

        return stretches;
    }
}
