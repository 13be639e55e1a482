using Egret.Contracts;
using Google.Protobuf;

namespace Egret.Media.Mp4;

/// <summary>
/// AAC with nothing in it. A browser stops playing where a stream's sound is missing, but not where it is silent.
/// </summary>
public static class Silence
{
    private const int LowComplexity = 2;

    // ISO/IEC 14496-3: one channel element, or one pair, with no bands, and then the element that ends a frame.
    private static readonly ByteString Mono = ByteString.CopyFrom(0x00, 0x00, 0x00, 0x07);
    private static readonly ByteString Stereo = ByteString.CopyFrom(0x20, 0x00, 0x00, 0x00, 0x00, 0x00, 0x0E);

    public static bool CanMake(AudioFormat audio) =>
        audio is { Channels: 1 or 2, CodecConfig: [var first, ..] } && first >> 3 == LowComplexity;

    /// <summary>Frames on a grid that starts at <paramref name="originUs"/>, so that neighbouring spans join exactly.</summary>
    public static IEnumerable<Packet> Between(AudioFormat audio, long originUs, long startUs, long endUs)
    {
        const int Step = MovieBoxes.SamplesPerAacFrame;
        var ticks = (audio.ToTicks(startUs - originUs) + Step - 1) / Step * Step;
        for (; ticks < audio.ToTicks(endUs - originUs); ticks += Step)
        {
            var us = originUs + audio.ToMicroseconds(ticks);
            yield return new() { Audio = true, TimeUs = us, DecodeTimeUs = us, Data = audio.Channels == 1 ? Mono : Stereo };
        }
    }
}
