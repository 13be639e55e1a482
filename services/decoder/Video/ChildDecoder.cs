using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Egret.Contracts;
using Egret.Os;
using Egret.Platform;

namespace Egret.Decoder.Video;

/// <summary>Decodes in a child, with packets going down one pipe and frames coming up another.</summary>
/// <param name="hasFallback">Whether another kind of decoder takes over if this one fails.</param>
internal abstract class ChildDecoder(StreamFormat format, bool hasFallback) : IVideoDecoder
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private Child? child;

    public abstract string Name { get; }

    public bool CanSleep => false;

    protected StreamFormat Format => format;

    protected AnnexB Stream { get; } = new(format);

    protected abstract int PacketHeaderBytes { get; }

    public async IAsyncEnumerable<Frame> DecodeAsync(Packet packet, [EnumeratorCancellation] CancellationToken ct)
    {
        child ??= Start(packet.TimeUs);
        var frames = child.Frames.Reader;
        // The child takes no more while its frames go unread.
        for (var writing = WriteAsync(child, packet); ;)
        {
            while (frames.TryRead(out var frame))
                yield return frame;
            if (frames.Completion.IsCompleted || writing.IsFaulted)
                throw Failure(CauseIn(await child.LastWordsAsync()));
            if (hasFallback && child.IsBarren(packet.TimeUs))
                throw Failure("it gives no frames");
            if (writing.IsCompleted)
                break;
            Task progress = Task.WhenAny(writing, child.Arrival ??= frames.WaitToReadAsync(ct).AsTask()).WaitAsync(Patience, ct);
            await progress.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            ct.ThrowIfCancellationRequested();
            if (progress.Exception is not null)
                throw Failure("it hangs");
            child.Arrival = child.Arrival.IsCompleted ? null : child.Arrival;
        }
    }

    public async IAsyncEnumerable<Frame> DrainAsync([EnumeratorCancellation] CancellationToken ct)
    {
        if (child is null)
            yield break;
        child.Process.Input.Close();
        while (await child.Frames.Reader.WaitToReadAsync(ct).AsTask().WaitAsync(Patience, ct))
            yield return await child.Frames.Reader.ReadAsync(ct);
        Reset();
    }

    public void Reset()
    {
        child?.Dispose();
        child = null;
    }

    public void Dispose() => Reset();

    protected abstract ProcessStartInfo StartInfo();

    /// <summary>What goes before the first packet.</summary>
    protected abstract byte[] Opening();

    /// <param name="originUs">The time of the first packet, which the child knows as 0.</param>
    protected abstract void WritePacketHeader(Span<byte> header, Packet packet, int size, long originUs);

    /// <summary>Ends with an <see cref="IOException"/> when the output does.</summary>
    protected abstract IEnumerable<Frame> ReadFrames(Stream output, long originUs);

    /// <summary>The line that says best why it ended.</summary>
    protected abstract string? CauseIn(string[] complaints);

    private Exception Failure(string? cause) => hasFallback
        ? new NotSupportedException(cause ?? "no reason given")
        : new UserErrorException($"{Name} stopped decoding: {cause ?? "no reason given"}.");

    private async Task WriteAsync(Child to, Packet packet)
    {
        var size = Stream.SizeOf(packet);
        using var buffer = MemoryPool<byte>.Shared.Rent(PacketHeaderBytes + size);
        var bytes = buffer.Memory[..(PacketHeaderBytes + size)];
        WritePacketHeader(bytes.Span[..PacketHeaderBytes], packet, size, to.OriginUs);
        Stream.Write(packet, bytes.Span[PacketHeaderBytes..]);
        if (!to.IsOpened)
        {
            to.IsOpened = true;
            await to.Process.Input.WriteAsync(Opening());
        }

        await to.Process.Input.WriteAsync(bytes);
    }

    private Child Start(long originUs)
    {
        var start = StartInfo();
        var process = new ChildProgram(start, _ => Failure($"{start.FileName} is not installed"));
        return new(process, originUs, ReadFrames(process.Output, originUs));
    }

    private sealed class Child : IDisposable
    {
        private readonly long startedAt = Stopwatch.GetTimestamp();
        private readonly Task reading;
        private volatile bool hasFrames;

        public Child(ChildProgram process, long originUs, IEnumerable<Frame> frames)
        {
            (Process, OriginUs) = (process, originUs);
            reading = Task.Factory.StartNew(() => Read(frames), TaskCreationOptions.LongRunning);
        }

        public ChildProgram Process { get; }

        public long OriginUs { get; }

        public Channel<Frame> Frames { get; } = Channel.CreateBounded<Frame>(1);

        public Task? Arrival { get; set; }

        public bool IsOpened { get; set; }

        /// <summary>Some hardware takes packets that it cannot decode without a word.</summary>
        public bool IsBarren(long timeUs) =>
            !hasFrames && timeUs - OriginUs > Patience.TotalMicroseconds && Stopwatch.GetElapsedTime(startedAt) > Patience;

        public async Task<string[]> LastWordsAsync()
        {
            await Task.WhenAny(Process.WaitForExitAsync(CancellationToken.None).WaitAsync(Patience));
            return Process.ErrorLines;
        }

        public void Dispose()
        {
            Process.Kill();
            Frames.Writer.TryComplete();
            reading.Wait();
            while (Frames.Reader.TryRead(out var frame))
                frame.Dispose();
            Process.Dispose();
        }

        private void Read(IEnumerable<Frame> frames)
        {
            Frame? unsent = null;
            try
            {
                foreach (var frame in frames)
                {
                    (unsent, hasFrames) = (frame, true);
                    Frames.Writer.WriteAsync(frame).AsTask().GetAwaiter().GetResult();
                    unsent = null;
                }
            }
            catch (Exception error) when (error is IOException or ChannelClosedException)
            {
                unsent?.Dispose();
            }

            Frames.Writer.TryComplete();
        }
    }
}
