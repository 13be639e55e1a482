using System.ComponentModel;
using System.Diagnostics;

namespace Egret.Media.Transcoding;

/// <summary>ffmpeg could not be started, or failed. The message is one line for people.</summary>
public sealed class TranscodeException(string message) : Exception(message);

/// <summary>An ffmpeg child between two pipes, and with access to nothing else. Disposing it ends it.</summary>
public sealed class FfmpegFilter : IAsyncDisposable
{
    private readonly Process process;
    private readonly Task<string?> firstError;

    /// <param name="input">
    /// The options before the input. They must name its format, so that none is guessed from its bytes.
    /// </param>
    public FfmpegFilter(string program, IEnumerable<string> input, IEnumerable<string> output)
    {
        string[] arguments = ["-v", "error", "-protocol_whitelist", "pipe", .. input, "-i", "pipe:0", .. output, "pipe:1"];
        try
        {
            process = Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception)
        {
            throw new TranscodeException($"{program} could not be started. Install ffmpeg.");
        }

        firstError = ReadFirstErrorAsync();
        YieldToRecording();
    }

    public Stream Input => process.StandardInput.BaseStream;

    public Stream Output => process.StandardOutput.BaseStream;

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
        await process.WaitForExitAsync(ct);
        if (process.ExitCode != 0)
        {
            throw new TranscodeException(
                $"ffmpeg could not convert the video: {await firstError ?? $"exit code {process.ExitCode}"}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (!process.HasExited)
            process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        await firstError;
        // Process leaves the streams that were handed out to their taker.
        await Input.DisposeAsync();
        await Output.DisposeAsync();
        process.StandardError.Dispose();
        process.Dispose();
    }

    // Later lines only tell of the consequences, but must be read, or the child would block.
    private async Task<string?> ReadFirstErrorAsync()
    {
        var first = await process.StandardError.ReadLineAsync();
        await process.StandardError.BaseStream.CopyToAsync(Stream.Null);
        return first;
    }

    private void YieldToRecording()
    {
        try
        {
            process.PriorityClass = ProcessPriorityClass.BelowNormal;
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException)
        {
            // It has ended already, or runs lower still.
        }
    }
}
