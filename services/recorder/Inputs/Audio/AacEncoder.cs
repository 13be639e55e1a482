using System.Collections.Concurrent;
using Egret.Recorder.Inputs.Ffmpeg;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Audio;

/// <summary>An ffmpeg child that turns sound into AAC. No call waits for it.</summary>
internal sealed class AacEncoder : IDisposable
{
    private const int MostQueued = 256;
    private const int AdtsHeader = 7;

    private readonly BlockingCollection<byte[]> input = new(MostQueued);
    private readonly ConcurrentQueue<ByteString> output = [];
    private readonly CancellationTokenSource stop = new();
    private readonly Task running;

    public AacEncoder(ForeignCodec codec) => running = DedicatedThread.RunAsync(() => Run(codec));

    /// <summary>False if the child has died or hangs.</summary>
    public bool TryWrite(byte[] sound) => !running.IsCompleted && input.TryAdd(sound);

    public ByteString? Take() => output.TryDequeue(out var frame) ? frame : null;

    public void Dispose()
    {
        stop.Cancel();
        running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        stop.Dispose();
        input.Dispose();
    }

    private void Run(ForeignCodec codec)
    {
        using var ffmpeg = new FfmpegProcess(
            [
                "-probesize", "32", "-analyzeduration", "1", .. codec.Arguments, "-i", "pipe:0",
                "-ar", $"{codec.Output.SampleRate}", "-ac", $"{codec.Output.Channels}", "-c:a", "aac", "-aac_coder", "fast",
                "-b:a", codec.Output.SampleRate > 16000 ? "96k" : "32k", "-flush_packets", "1", "-f", "adts", "pipe:1",
            ],
            stop.Token);
        var reading = DedicatedThread.RunAsync(() => Read(ffmpeg.Output));
        try
        {
            foreach (var sound in input.GetConsumingEnumerable(stop.Token))
                ffmpeg.Input.Write(sound);
        }
        finally
        {
            stop.Cancel();
            reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private void Read(Stream adts)
    {
        var frame = new byte[1 << 13];
        while (adts.ReadAtLeast(frame.AsSpan(0, AdtsHeader), AdtsHeader, throwOnEndOfStream: false) == AdtsHeader)
        {
            var size = (((frame[3] & 3) << 11) | (frame[4] << 3) | (frame[5] >> 5)) - AdtsHeader;
            adts.ReadExactly(frame, 0, size);
            output.Enqueue(ByteString.CopyFrom(frame, 0, size));
        }
    }
}
