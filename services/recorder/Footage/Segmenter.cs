using Egret.Contracts;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>
/// Cuts footage into HLS segments of 2 to 6 s. Each starts at a keyframe, so that it can be sought to and transcoded alone;
/// that comes first when keyframes are further apart.
/// </summary>
internal static class Segmenter
{
    private const long ShortestUs = 2 * Us.Second;
    private const long LongestUs = 6 * Us.Second;

    public static SegmentList Cut(Selection selection)
    {
        var list = new SegmentList();
        List<Segment> pictureGroups = [];
        Excerpt? previous = null;
        foreach (var excerpt in selection.Excerpts)
        {
            if (!excerpt.Continues(previous))
            {
                list.Segments.AddRange(Join(pictureGroups));
                pictureGroups = [];
            }

            if (!list.Formats.Contains(excerpt.Format))
                list.Formats.Add(excerpt.Format);
            AddPictureGroups(excerpt, list.Formats.IndexOf(excerpt.Format), pictureGroups);
            pictureGroups[^1].EndUs = Math.Min(excerpt.File.EndUs, selection.EndUs);
            previous = excerpt;
        }

        list.Segments.AddRange(Join(pictureGroups));
        return list;
    }

    /// <summary>Joins the stretches from keyframe to keyframe of one unbroken run.</summary>
    public static List<Segment> Join(IEnumerable<Segment> pictureGroups)
    {
        List<Segment> segments = [];
        foreach (var group in pictureGroups)
        {
            if (segments is [.., var open] && open.EndUs - open.StartUs < ShortestUs)
                Extend(open, group);
            else
                segments.Add(group);
        }

        if (segments is [.., var before, var last] && last.EndUs - last.StartUs < ShortestUs
            && last.EndUs - before.StartUs <= LongestUs)
        {
            Extend(before, last);
            segments.RemoveAt(segments.Count - 1);
        }

        return segments;
    }

    private static void Extend(Segment segment, Segment by) =>
        (segment.EndUs, segment.SizeBytes) = (by.EndUs, segment.SizeBytes + by.SizeBytes);

    private static void AddPictureGroups(Excerpt excerpt, int format, List<Segment> groups)
    {
        foreach (var frame in excerpt.Samples().Where(sample => !sample.Audio))
        {
            if (frame.Keyframe || groups.Count == 0)
            {
                if (groups.Count > 0)
                    groups[^1].EndUs = frame.ShowUs;
                groups.Add(new() { Run = excerpt.Run, StartUs = frame.ShowUs, Format = format });
            }

            groups[^1].SizeBytes += frame.Size;
        }
    }
}
