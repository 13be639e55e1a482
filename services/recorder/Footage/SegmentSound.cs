using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Footage;

/// <summary>Sound for just the time that a segment is shown. Where either track falls short, hls.js stalls.</summary>
internal static class SegmentSound
{
    // Sound and picture of one moment may be written this far apart, and so into neighbouring files.
    private const long ReachUs = 2 * Us.Second;

    public static FootageRange Around(FootageRange range) =>
        new(range) { StartUs = Math.Max(0, range.StartUs - ReachUs), EndUs = range.EndUs + ReachUs };

    /// <summary>The recorded frames, in order, with silence wherever more than one is missing.</summary>
    public static IEnumerable<Packet> Padded(IEnumerable<Packet> recorded, AudioFormat audio, long startUs, long endUs)
    {
        var frameUs = audio.ToMicroseconds(MovieBoxes.SamplesPerAacFrame);
        IEnumerable<Packet> Fill(long fromUs, long toUs) =>
            Silence.CanMake(audio) && toUs - fromUs > frameUs ? Silence.Between(audio, fromUs, fromUs, toUs - (frameUs / 2)) : [];

        foreach (var packet in recorded)
        {
            foreach (var silent in Fill(startUs, packet.TimeUs))
                yield return silent;
            yield return packet;
            startUs = packet.TimeUs + frameUs;
        }

        foreach (var silent in Fill(startUs, endUs))
            yield return silent;
    }
}
