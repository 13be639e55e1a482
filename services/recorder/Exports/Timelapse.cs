using Egret.Recorder.Footage;

namespace Egret.Recorder.Exports;

/// <summary>Footage 25 times as fast, made of its keyframes, which need no encoding to be shown one after another.</summary>
internal static class Timelapse
{
    private const int Speed = 25;

    // More than 60 a second cannot be seen, and every frame of MJPEG is a keyframe.
    private const long ShortestStepUs = Speed * 1_000_000L / 60;

    public static Selection Of(Selection selection) => selection with
    {
        Excerpts = [.. selection.Excerpts.Select(Of)],
        StartUs = 0,
    };

    private static Excerpt Of(Excerpt excerpt)
    {
        var keyframes = excerpt.Samples().Where(sample => !sample.Audio).Where((frame, i) => frame.Keyframe || i == 0)
            .DistinctBy(frame => frame.DecodeUs / ShortestStepUs).ToList();
        var ends = keyframes.Skip(1)
            .Select(frame => frame.DecodeUs).Append(excerpt.Totals.FirstDecodeUs + excerpt.Totals.DurationUs);
        return Excerpt.Of(excerpt.File,
        [
            .. keyframes.Zip(ends, (frame, endUs) => frame with
            {
                DecodeUs = frame.DecodeUs / Speed,
                DurationUs = (int)Math.Max(1, (endUs - frame.DecodeUs) / Speed),
                ShowDelayUs = 0,
            }),
        ]);
    }
}
