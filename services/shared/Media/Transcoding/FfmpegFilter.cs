using Egret.Os;

namespace Egret.Media.Transcoding;

/// <summary>ffmpeg could not be started, or failed. The message is one line for people.</summary>
public sealed class TranscodeException(string message) : Exception(message);

/// <summary>An ffmpeg child between two pipes, and with access to nothing else. Disposing it ends it.</summary>
public sealed class FfmpegFilter : ChildProgram
{
    /// <param name="input">
    /// The options before the input. They must name its format, so that none is guessed from its bytes.
    /// </param>
    public FfmpegFilter(string program, IEnumerable<string> input, IEnumerable<string> output)
        : base(
            new(program, ["-v", "error", "-protocol_whitelist", "pipe", .. input, "-i", "pipe:0", .. output, "pipe:1"]),
            _ => new TranscodeException($"{program} could not be started. Install ffmpeg."),
            killsTree: true) => LowerPriority();

    /// <summary>Writes all of the input, and closes it. If ffmpeg stops reading, its own message says why.</summary>
    public async Task FeedAsync(IAsyncEnumerable<ReadOnlyMemory<byte>> pieces, CancellationToken ct)
    {
        try
        {
            await using var input = Input;
            await foreach (var piece in pieces.WithCancellation(ct))
                await input.WriteAsync(piece, ct);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // It has ended.
        }
    }

    /// <summary>Waits for the child's end, and throws if it failed.</summary>
    public async Task EnsureSuccessAsync(CancellationToken ct)
    {
        if (await WaitForExitAsync(ct) is not 0 and var code)
            throw new TranscodeException($"ffmpeg could not convert the video: {FirstErrorLine ?? $"exit code {code}"}");
    }
}
