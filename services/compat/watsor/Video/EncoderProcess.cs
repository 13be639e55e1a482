using System.Text.RegularExpressions;
using Egret.Config;
using Egret.Contracts;
using Egret.Os;
using Egret.Platform;

namespace Egret.Watsor.Video;

/// <summary>An ffmpeg that encodes. Disposing it lets it finish its file, as an MP4 needs, before it is ended.</summary>
internal sealed partial class EncoderProcess : IAsyncDisposable
{
    private static readonly TimeSpan FinishingTime = TimeSpan.FromSeconds(6);

    private readonly ChildProgram process;
    private readonly Task reading;
    private readonly string? target;
    private readonly List<string> secrets;

    /// <param name="cut">Gives the length of the next chunk of standard output to publish.</param>
    public EncoderProcess(EncoderCommand command, RawFrame first, Func<ReadOnlySpan<byte>, int> cut, Action<byte[]> publish)
    {
        (target, Size) = (command.Target, (first.Width, first.Height));
        secrets = [.. Source.SecretsIn([.. command.Arguments(first)])];
        if (!Directory.Exists(command.Folder))
            throw new UserErrorException($"The encoder's folder, {command.Folder}, does not exist. Set watsor.folder.");
        process = new(
            new("ffmpeg", command.Arguments(first)) { WorkingDirectory = command.Folder },
            error => new UserErrorException(
                "ffmpeg is not installed, or is not on the PATH. Install it: apt install ffmpeg.", error),
            keptLines: 32);
        reading = ReadAsync(process.Output, cut, publish);
        if (!command.IsCheap)
            process.LowerPriority();
    }

    public (int Width, int Height) Size { get; }

    /// <exception cref="UserErrorException">It has ended, or takes no more.</exception>
    public async Task WriteAsync(ReadOnlyMemory<byte> frame, TimeSpan patience, CancellationToken ct)
    {
        try
        {
            await process.Input.WriteAsync(frame, CancellationToken.None).AsTask().WaitAsync(patience, ct);
        }
        catch (Exception error) when (error is IOException or TimeoutException)
        {
            var cause = error is TimeoutException ? "it takes no more frames" : await CauseAsync(ct).WaitAsync(patience, ct);
            throw new UserErrorException(
                $"The encoder stopped ({Scrub(cause ?? "no reason given")}). Check its arguments and output.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await using (process)
        {
            await Task.Run(FinishAsync).WaitAsync(target is null ? TimeSpan.Zero : FinishingTime)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            process.Kill();
            await reading;
        }

        async Task FinishAsync()
        {
            await process.Input.DisposeAsync();
            await process.WaitForExitAsync(CancellationToken.None);
        }
    }

    private static async Task ReadAsync(Stream output, Func<ReadOnlySpan<byte>, int> cut, Action<byte[]> publish)
    {
        await using (output)
        {
            var buffer = new byte[48 << 10];
            for (var held = 0; await output.ReadAsync(buffer.AsMemory(held)) is > 0 and var read;)
            {
                for (held += read; cut(buffer.AsSpan(0, held)) is > 0 and var whole; held -= whole)
                {
                    publish(buffer[..whole]);
                    Array.Copy(buffer, whole, buffer, 0, held - whole);
                }

                if (held == buffer.Length)
                    Array.Resize(ref buffer, 2 * held);
            }
        }
    }

    // The cause is among its last lines, before those that only tell of the consequences.
    private async Task<string?> CauseAsync(CancellationToken ct)
    {
        await process.WaitForExitAsync(ct);
        return process.ErrorLines.LastOrDefault(line => !Consequence().IsMatch(line)) ?? process.FirstErrorLine;
    }

    private string Scrub(string line)
    {
        // The path of a URL is often the key to the stream.
        var hidden = target is not null && Url().IsMatch(target)
            ? line.Replace(target, "the output", StringComparison.Ordinal)
            : line;
        hidden = Source.Remove(secrets, Url().Replace(Address().Replace(hidden, ""), "the output"));
        return hidden[..Math.Min(hidden.Length, 200)].TrimEnd('.', ' ');
    }

    [GeneratedRegex(@"\w+://\S+")]
    private static partial Regex Url();

    // Differs in each run, which would make each failure look new.
    [GeneratedRegex(@"\[[^\]]* @ 0x\w+\] ")]
    private static partial Regex Address();

    [GeneratedRegex(@"^\s*$|^(Conversion failed|Error (initial|reinitial|while|splitting|opening output files)|Failed to inj)")]
    private static partial Regex Consequence();
}
