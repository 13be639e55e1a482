using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using System.Text;
using Egret.Config;

namespace Egret.Edge.Cameras;

/// <summary>A program that writes frames to a pipe. One thread reads them, and its complaints, straight into place.</summary>
internal sealed unsafe partial class CameraProcess : IDisposable
{
    private const int MostKeptChars = 16 << 10;
    private const int SliceMs = 250;
    private const short Readable = 1;
    private const int SetPipeSize = 1031;

    private readonly Process process;
    private readonly int output;
    private readonly StringBuilder complaints = new();
    private int errors;

    /// <exception cref="EdgeException">The program is not installed.</exception>
    public CameraProcess(string program, IEnumerable<string> arguments)
    {
        try
        {
            process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        }
        catch (Win32Exception error)
        {
            throw new EdgeException(
                $"{program} cannot be started ({new Win32Exception(error.NativeErrorCode).Message}). Install it.");
        }

        static int Descriptor(StreamReader reader) => (int)((PipeStream)reader.BaseStream).SafePipeHandle.DangerousGetHandle();
        (output, errors) = (Descriptor(process.StandardOutput), Descriptor(process.StandardError));
        // With room for a whole frame, each side wakes once for it, and not once for every 64 KB.
        _ = fcntl(output, SetPipeSize, 1 << 20);
    }

    /// <summary>The end of what it wrote to standard error.</summary>
    public string Complaints => complaints.ToString();

    public bool HasOutputWaiting
    {
        get
        {
            var waiting = new PollEntry(output, Readable, 0);
            return poll(&waiting, 1, 0) > 0 && (waiting.Happened & Readable) != 0;
        }
    }

    /// <returns>The bytes read, which are fewer than asked for only if the program has ended.</returns>
    /// <exception cref="EdgeException">It stayed silent for too long.</exception>
    public int Read(Span<byte> buffer, TimeSpan patience, CancellationToken ct)
    {
        var began = Stopwatch.GetTimestamp();
        var entries = stackalloc PollEntry[2];
        var filled = 0;
        while (filled < buffer.Length)
        {
            ct.ThrowIfCancellationRequested();
            (entries[0], entries[1]) = (new(output, Readable, 0), new(errors, Readable, 0));
            _ = poll(entries, 2, SliceMs);
            if (entries[1].Happened != 0)
                ReadComplaints();
            if (entries[0].Happened != 0)
            {
                var count = Read(output, buffer[filled..]);
                if (count == 0)
                    break;
                filled += Math.Max(0, count);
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
        var last = Complaints.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).TakeLast(2);
        var said = string.Concat(last.Select(line => $" {new Source(line)}"));
        return new($"{process.StartInfo.FileName} {what}{(said == "" ? "" : ":")}{said.TrimEnd('.')}.");
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit(TimeSpan.FromSeconds(2));
        process.StandardOutput.Dispose();
        process.StandardError.Dispose();
        process.Dispose();
    }

    private static int Read(int descriptor, Span<byte> buffer)
    {
        fixed (byte* start = buffer)
            return (int)read(descriptor, start, (nuint)buffer.Length);
    }

    [LibraryImport("libc")]
    private static partial nint read(int descriptor, byte* buffer, nuint count);

    [LibraryImport("libc")]
    private static partial int poll(PollEntry* entries, nuint count, int timeoutMs);

    [LibraryImport("libc")]
    private static partial int fcntl(int descriptor, int command, nint argument);

    private void ReadComplaints()
    {
        Span<byte> text = stackalloc byte[8192];
        var count = Read(errors, text);
        // poll passes over a negative descriptor.
        errors = count == 0 ? -1 : errors;
        complaints.Append(Encoding.UTF8.GetString(text[..Math.Max(0, count)]));
        complaints.Remove(0, Math.Max(0, complaints.Length - MostKeptChars));
    }

    private readonly record struct PollEntry(int Descriptor, short Wanted, short Happened);
}
