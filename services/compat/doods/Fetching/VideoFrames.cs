using System.Buffers;
using System.Buffers.Text;
using System.IO.Pipelines;
using System.Threading.Channels;
using Egret.Config;
using Egret.Doods.Pictures;
using Egret.Os;
using Egret.Platform;

namespace Egret.Doods.Fetching;

/// <summary>The pictures at a URL.</summary>
internal interface IFrames : IAsyncDisposable
{
    /// <summary>The newest that has not been given yet; null after the last.</summary>
    Task<ReadOnlyMemory<byte>?> NextAsync(CancellationToken ct);
}

/// <summary>A video, which an ffmpeg child turns into JPEGs. One that is not taken in time is replaced by the next.</summary>
internal sealed class VideoFrames : IFrames
{
    private const int MaxFrameBytes = 24 << 20;

    private readonly Channel<byte[]> newest =
        Channel.CreateBounded<byte[]>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly CancellationTokenSource closing = new();
    private readonly IReadOnlyList<IDisposable> owned;
    private readonly ChildProgram ffmpeg;
    private readonly Task reading;
    private readonly Task feeding;
    private readonly List<string> secrets;
    private bool gaveOne;

    /// <param name="input">ffmpeg's arguments up to its input.</param>
    /// <param name="output">Those that choose frames.</param>
    /// <param name="feed">Is given ffmpeg's standard input, and runs beside it.</param>
    /// <param name="owned">Is disposed with this.</param>
    public VideoFrames(
        IEnumerable<string> input,
        IEnumerable<string> output,
        Func<Stream, CancellationToken, Task>? feed,
        IReadOnlyList<IDisposable> owned)
    {
        this.owned = owned;
        string[] arguments =
        [
            "-v", "error", "-nostdin", "-threads", "1", "-max_pixels", $"{SentPicture.MaxMegapixels * 1_000_000}", .. input,
            "-map", "0:v:0", .. output,
            "-c:v", "mjpeg", "-threads", "1", "-q:v", "3", "-pix_fmt", "yuvj420p", "-f", "mpjpeg", "-",
        ];
        secrets = [.. Source.SecretsIn(arguments)];
        ffmpeg = new(new("ffmpeg", arguments), _ => new HttpErrorException(503, "Video needs ffmpeg, which is not installed."));
        feeding = feed?.Invoke(ffmpeg.Input, closing.Token) ?? Task.CompletedTask;
        reading = ReadAsync();
    }

    public async Task<ReadOnlyMemory<byte>?> NextAsync(CancellationToken ct)
    {
        if (await newest.Reader.WaitToReadAsync(ct) && newest.Reader.TryRead(out var frame))
        {
            gaveOne = true;
            return frame;
        }

        await reading;
        if (gaveOne)
            return null;
        await ffmpeg.WaitForExitAsync(ct);
        // If the feed cut ffmpeg off, its reason is on the way.
        await feeding.WaitAsync(TimeSpan.FromSeconds(0.2), ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        throw feeding.Exception?.InnerException as HttpErrorException
            ?? new(400, $"The URL gives no picture or video that can be read: {Cause()}.");
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        ffmpeg.Kill();
        await Task.WhenAll(reading, feeding).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ffmpeg.DisposeAsync();
        foreach (var each in owned.Append(closing))
            each.Dispose();
    }

    /// <summary>Each frame follows a few lines, the last of which ends in its length, and then a blank one.</summary>
    private static byte[]? TakeFrame(ref ReadOnlySequence<byte> bytes)
    {
        var reader = new SequenceReader<byte>(bytes);
        if (!reader.TryReadTo(out ReadOnlySpan<byte> header, "\r\n\r\n"u8))
            return null;
        if (!Utf8Parser.TryParse(header[(header.LastIndexOf((byte)' ') + 1)..], out int length, out _) || length > MaxFrameBytes)
            throw new HttpErrorException(413, $"A frame of the video is over {MaxFrameBytes >> 20} MiB.");
        if (!reader.TryReadExact(length, out var frame))
            return null;
        bytes = reader.UnreadSequence;
        return frame.ToArray();
    }

    private async Task ReadAsync()
    {
        var pipe = PipeReader.Create(ffmpeg.Output, new(bufferSize: 64 << 10));
        try
        {
            for (ReadResult read = default; !read.IsCompleted;)
            {
                read = await pipe.ReadAsync();
                var bytes = read.Buffer;
                while (TakeFrame(ref bytes) is { } frame)
                    newest.Writer.TryWrite(frame);
                pipe.AdvanceTo(bytes.Start, bytes.End);
            }
        }
        finally
        {
            newest.Writer.Complete();
            await pipe.CompleteAsync();
        }
    }

    /// <summary>The first line names the cause. What stands before its last colon may be the URL.</summary>
    private string Cause()
    {
        var first = ffmpeg.FirstErrorLine ?? "it ended at once";
        var cause = Source.MaskUrls(Source.Remove(secrets, first).Split(": ")[^1].Split("] ")[^1]);
        return cause[..Math.Min(cause.Length, 200)].TrimEnd('.');
    }
}
