using Egret.Contracts;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>A sound format that MP4 or browsers cannot carry, and how to hand its RTP payloads to ffmpeg.</summary>
/// <param name="BitsPerSecond">0 when the rate varies.</param>
/// <param name="HeaderBytes">What to take off the front of each payload.</param>
internal sealed record ForeignCodec(string[] Arguments, AudioFormat Output, int BitsPerSecond = 0, int HeaderBytes = 0)
{
    public bool NeedsOgg => Arguments is [_, "ogg"];

    public static ForeignCodec? Of(SdpTrack track)
    {
        var (rate, channels) = (track.ClockRate, track.Channels);
        string[] layout = ["-ar", $"{rate}", "-ac", $"{channels}"];

        // At 8 kHz an AAC frame lasts 128 ms, and the encoder's delay would hold live sound back.
        var output = AacConfig.For(rate <= 16000 ? 16000 : 48000, Math.Min(channels, 2))!;
        return track.Encoding switch
        {
            "PCMA" => new(["-f", "alaw", .. layout], output, 8 * rate * channels),
            "PCMU" => new(["-f", "mulaw", .. layout], output, 8 * rate * channels),
            "L8" => new(["-f", "u8", .. layout], output, 8 * rate * channels),
            "L16" => new(["-f", "s16be", .. layout], output, 16 * rate * channels),
            "G722" => new(["-f", "g722"], output, 64_000),
            "MPA" => new(["-f", "mp3"], output, HeaderBytes: 4),
            "OPUS" => new(["-f", "ogg"], output),
            _ => track.Encoding.Split('-') switch
            {
                ["G726", "16" or "24" or "32" or "40"] parts => G726("g726le", parts[1], output),
                ["AAL2", "G726", "16" or "24" or "32" or "40"] parts => G726("g726", parts[2], output),
                _ => null,
            },
        };
    }

    private static ForeignCodec G726(string format, string kilobits, AudioFormat output)
    {
        var bitsPerSecond = int.Parse(kilobits, provider: null) * 1000;
        return new(["-f", format, "-code_size", $"{bitsPerSecond / 8000}"], output, bitsPerSecond);
    }
}
