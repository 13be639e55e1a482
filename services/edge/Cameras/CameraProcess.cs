using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using Egret.Config;
using Egret.Os;
using Microsoft.Win32.SafeHandles;

namespace Egret.Edge.Cameras;

/// <summary>A program that writes frames to a pipe. One thread reads them straight into place.</summary>
internal sealed class CameraProcess : ChildProgram
{
    private const int SliceMs = 250;

    private readonly string program;

    /// <exception cref="EdgeException">The program is not installed.</exception>
    public CameraProcess(string program, IEnumerable<string> arguments)
        : base(new(program, arguments), error => NotInstalled(program, error), keptLines: 256)
    {
        this.program = program;
        // With room for a whole frame, each side wakes once for it, and not once for every 64 KB.
        Libc.SetPipeSize(Pipe, 1 << 20);
    }

    public bool HasOutputWaiting => Libc.Poll(Pipe, 0).HasBytes;

    private SafePipeHandle Pipe => ((PipeStream)Output).SafePipeHandle;

    /// <returns>The bytes read, which are fewer than asked for only if the program has ended.</returns>
    /// <exception cref="EdgeException">It stayed silent for too long.</exception>
    public int Read(Span<byte> buffer, TimeSpan patience, CancellationToken ct)
    {
        var began = Stopwatch.GetTimestamp();
        var filled = 0;
        while (filled < buffer.Length)
        {
            ct.ThrowIfCancellationRequested();
            var (hasBytes, hasEnded) = Libc.Poll(Pipe, SliceMs);
            if (hasBytes)
            {
                filled += Output.Read(buffer[filled..]);
            }
            else if (hasEnded)
            {
                // Its last lines of standard error may still be on their way.
                WaitForExit(TimeSpan.FromSeconds(2));
                break;
            }
            else if (Stopwatch.GetElapsedTime(began) > patience)
            {
                throw Failure($"gave no picture for {patience.TotalSeconds:0} s");
            }
        }

        return filled;
    }

    /// <exception cref="EdgeException">It ended, or stayed silent for too long.</exception>
    public void Fill(Span<byte> buffer, TimeSpan patience, CancellationToken ct)
    {
        if (Read(buffer, patience, ct) < buffer.Length)
            throw Failure("ended");
    }

    public EdgeException Failure(string what)
    {
        var said = string.Concat(ErrorLines.TakeLast(2).Select(line => $" {new Source(line.Trim())}"));
        return new($"{program} {what}{(said == "" ? "" : ":")}{said.TrimEnd('.')}.");
    }

    private static EdgeException NotInstalled(string program, Win32Exception error) =>
        new($"{program} cannot be started ({new Win32Exception(error.NativeErrorCode).Message}). Install it.");
}
