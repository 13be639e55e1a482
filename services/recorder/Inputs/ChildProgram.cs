using System.ComponentModel;
using System.Diagnostics;
using Egret.Platform;

namespace Egret.Recorder.Inputs;

/// <summary>A child with pipes on both ends. Disposing or cancelling it ends it, which ends any read of its output.</summary>
internal class ChildProgram : IDisposable
{
    private readonly Process process;
    private readonly Task<string[]> complaints;
    private readonly CancellationTokenRegistration cancellation;

    /// <param name="notInstalled">What to say if it cannot be started.</param>
    /// <param name="keptLines">How many of its last complaints are kept.</param>
    public ChildProgram(ProcessStartInfo start, string notInstalled, int keptLines, CancellationToken ct)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new UserErrorException(notInstalled, error);
        }

        (Input, Output) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
        complaints = KeepLastLinesAsync(process.StandardError, keptLines);
        cancellation = ct.Register(process.Kill);
    }

    public Stream Input { get; }

    public Stream Output { get; }

    public bool EndsWithin(TimeSpan patience) => process.WaitForExit(patience);

    /// <summary>Call once its output has ended. The lines may hold the URL, password and all.</summary>
    public (bool Succeeded, string[] Complaints) WaitForExit()
    {
        process.WaitForExit();
        return (process.ExitCode == 0, complaints.GetAwaiter().GetResult());
    }

    public void Dispose()
    {
        cancellation.Dispose();
        process.Kill();
        process.WaitForExit();
        Input.Dispose();
        Output.Dispose();
        process.Dispose();
    }

    private static async Task<string[]> KeepLastLinesAsync(StreamReader errors, int count)
    {
        using (errors)
        {
            Queue<string> lines = [];
            while (await errors.ReadLineAsync() is { } line)
            {
                lines.Enqueue(line);
                if (lines.Count > count)
                    lines.Dequeue();
            }

            return [.. lines];
        }
    }
}
