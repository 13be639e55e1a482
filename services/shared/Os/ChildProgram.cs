using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Egret.Os;

/// <summary>
/// A child with pipes on all three streams. Its standard error is always read, so that it never blocks there, and the end
/// of that is kept. Disposing or cancelling it kills it, which ends any read of its output.
/// </summary>
public class ChildProgram : IDisposable, IAsyncDisposable
{
    private const int LongestLine = 16 << 10;

    // A child that is stuck in a driver does not die, and one that has died may have left its pipes to a child of its own.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Process process;
    private readonly bool killsTree;
    private readonly Queue<string> errorLines = [];
    private readonly Task readingErrors;
    private readonly CancellationTokenRegistration cancellation;

    /// <param name="cannotStart">Gives what is thrown if it cannot be started.</param>
    /// <param name="keptLines">How many <see cref="ErrorLines"/> are kept.</param>
    /// <param name="onErrorLine">Is given each line of standard error as it comes.</param>
    /// <param name="killsTree">Whether its own children are killed with it, which takes a look at every process.</param>
    public ChildProgram(
        ProcessStartInfo start,
        Func<Win32Exception, Exception>? cannotStart = null,
        int keptLines = 8,
        Action<string>? onErrorLine = null,
        bool killsTree = false,
        CancellationToken ct = default)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error) when (cannotStart is not null)
        {
            throw cannotStart(error);
        }

        (Input, Output, this.killsTree) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream, killsTree);
        readingErrors = ReadErrorsAsync(process.StandardError, keptLines, onErrorLine);
        cancellation = ct.Register(Kill);
    }

    public int Id => process.Id;

    public Stream Input { get; }

    public Stream Output { get; }

    /// <summary>It often names the cause, and the later ones only its consequences.</summary>
    public string? FirstErrorLine { get; private set; }

    /// <summary>The last lines of standard error that are not empty. They may quote any secret among the arguments.</summary>
    public string[] ErrorLines
    {
        get
        {
            lock (errorLines)
                return [.. errorLines];
        }
    }

    /// <summary>Gives its exit code, once its standard error has been read to the end.</summary>
    public int WaitForExit()
    {
        process.WaitForExit();
        readingErrors.Wait(Patience);
        return process.ExitCode;
    }

    /// <summary>Null if it is still running after that time.</summary>
    public int? WaitForExit(TimeSpan longest) => process.WaitForExit(longest) ? WaitForExit() : null;

    public async Task<int> WaitForExitAsync(CancellationToken ct)
    {
        await process.WaitForExitAsync(ct);
        await Task.WhenAny(readingErrors.WaitAsync(Patience, ct));
        return process.ExitCode;
    }

    /// <summary>Gives it no input, and waits for all that it prints.</summary>
    public async Task<(int ExitCode, string Output)> RunToEndAsync(CancellationToken ct)
    {
        await Input.DisposeAsync();
        var output = await process.StandardOutput.ReadToEndAsync(ct);
        return (await WaitForExitAsync(ct), output);
    }

    /// <summary>For work that must not slow recording down.</summary>
    public void LowerPriority()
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

    public void Signal(int signal)
    {
        if (!process.HasExited)
            Libc.Signal(process.Id, signal);
    }

    public void Kill() => process.Kill(killsTree && !process.HasExited);

    public void Dispose()
    {
        cancellation.Dispose();
        Kill();
        process.WaitForExit(Patience);
        Release();
        GC.SuppressFinalize(this);
    }

    public async ValueTask DisposeAsync()
    {
        await cancellation.DisposeAsync();
        Kill();
        await process.WaitForExitAsync().WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Release();
        GC.SuppressFinalize(this);
    }

    // Process leaves the streams that were handed out to their taker.
    private void Release()
    {
        Input.Dispose();
        Output.Dispose();
        process.Dispose();
    }

    // Not by ReadLine, which would hold a line of any length.
    private async Task ReadErrorsAsync(StreamReader errors, int keptLines, Action<string>? onLine)
    {
        var (block, line) = (new char[1024], new StringBuilder());
        using (errors)
        {
            while (await errors.ReadAsync(block) is > 0 and var count)
            {
                foreach (var letter in block.AsSpan(0, count))
                {
                    if (letter is '\n' or '\r')
                        EndLine();
                    else if (line.Length < LongestLine)
                        line.Append(letter);
                }
            }
        }

        EndLine();

        void EndLine()
        {
            if (line.ToString() is not [_, ..] text)
                return;
            line.Clear();
            FirstErrorLine ??= text;
            lock (errorLines)
            {
                errorLines.Enqueue(text);
                if (errorLines.Count > keptLines)
                    errorLines.Dequeue();
            }

            onLine?.Invoke(text);
        }
    }
}
