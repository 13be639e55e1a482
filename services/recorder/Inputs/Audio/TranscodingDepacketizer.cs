using Egret.Contracts;
using Egret.Recorder.Inputs.Rtp;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>
/// Sends sound through an encoder that knows nothing of time. Each AAC frame gets the time of the packet that its first
/// sample came in, so neither the encoder's delay nor a lost packet puts it out of step.
/// </summary>
internal sealed class TranscodingDepacketizer(SdpTrack track, ForeignCodec codec, Connection connection)
    : AudioDepacketizer(track, codec.Output)
{
    private const int MostPacketsInFlight = 4096;
    private const int BatchBytes = 1024;
    private static readonly TimeSpan RestartDelay = TimeSpan.FromSeconds(5);

    private readonly Queue<(double PositionUs, RtpHeader Header)> marks = [];
    private readonly List<byte> batch = [];
    private AacEncoder? encoder;
    private OggOpus? ogg;
    private long? failedAt;
    private (double PositionUs, RtpHeader Header) mark;
    private long lastStampUs;
    private double positionUs;
    private double packetUs;
    private long frames;

    public override void Drain()
    {
        while (encoder?.Take() is { } frame)
        {
            // The encoder's first frame is its own lead-in.
            var atUs = (frames++ - 1.0) * AacConfig.SamplesPerFrame * Microseconds.PerSecond / Format.SampleRate;
            while (marks.TryPeek(out var next) && next.PositionUs <= Math.Max(atUs, 0))
                mark = marks.Dequeue();
            var stampUs = mark.Header.StampUs + (long)(atUs - mark.PositionUs);
            connection.AddAudio(frame, stampUs, stampUs + LeastDelayUs());
        }
    }

    public override void Dispose()
    {
        encoder?.Dispose();
        encoder = null;
        base.Dispose();
    }

    protected override void Add(RtpHeader header, ReadOnlySpan<byte> payload)
    {
        var resting = failedAt is { } failed && connection.Clock.GetElapsedTime(failed) < RestartDelay;
        if (resting || payload.Length <= codec.HeaderBytes)
            return;
        if (encoder is null)
            Start();
        else
            Advance(header);
        lastStampUs = header.StampUs;
        if (codec.BitsPerSecond > 0)
            packetUs = 8.0 * payload.Length * Microseconds.PerSecond / codec.BitsPerSecond;
        marks.Enqueue((positionUs, header));

        batch.AddRange(ogg is null ? payload[codec.HeaderBytes..] : ogg.Wrap(payload, (long)(positionUs + packetUs)));
        if (batch.Count < BatchBytes)
            return;
        if (marks.Count > MostPacketsInFlight || !encoder!.TryWrite([.. batch]))
        {
            connection.Log.Notice("The ffmpeg child that converts sound to AAC failed, and is restarted. Video is not affected.");
            failedAt = connection.Clock.GetTimestamp();
            Dispose();
        }

        batch.Clear();
    }

    // The packets still in the encoder know the clock better than one alone, unless the timestamps have leapt since.
    private long LeastDelayUs()
    {
        var ownUs = mark.Header.ArrivalUs - mark.Header.StampUs;
        return marks.Select(later => later.Header.ArrivalUs - later.Header.StampUs)
            .Where(delayUs => ownUs - delayUs < 3 * Microseconds.PerSecond)
            .Append(ownUs)
            .Min();
    }

    private void Start()
    {
        marks.Clear();
        (encoder, ogg) = (new(codec), codec.NeedsOgg ? new() : null);
        (positionUs, packetUs, frames) = (0, 20_000, 0);
    }

    // Where the rate varies, a packet's length shows only in the next one's timestamp.
    private void Advance(RtpHeader header)
    {
        if (codec.BitsPerSecond == 0 && !header.AfterLoss && header.StampUs - lastStampUs is >= 0 and < 400_000 and var stepUs)
            packetUs = stepUs;
        positionUs += packetUs;
    }
}
