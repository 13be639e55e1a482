using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Egret.Testing;

public enum Signal
{
    Quit = 3,
    Kill = 9,
    Segv = 11,
    Term = 15,
    Cont = 18,
    Stop = 19,
}

/// <summary>A program that a test started, with what it printed. Disposing it ends it and its children.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();
    private bool disposed;

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (start.ArgumentList.Contains("-re"))
            SlowAttribute.Require("an ffmpeg that plays in real time");
        // No test may send multicast.
        start.Environment["EGRET_ONVIF_DISCOVERY"] = "off";
        foreach (var (name, value) in environment ?? new Dictionary<string, string?>())
            start.Environment[name] = value;
        process = Process.Start(start)!;
        Ended = Task.WhenAll(
            Collect(process.StandardOutput, output),
            Collect(process.StandardError, errors),
            process.WaitForExitAsync());
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => Read(output);

    public string Errors => Read(errors);

    /// <summary>Both streams.</summary>
    public string Log => Output + Errors;

    private Task Ended { get; }

    /// <summary>Runs a program to its end and returns its output. Throws if it fails.</summary>
    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        var code = await child.WaitForExitAsync();
        return code == 0 ? child.Output : throw new InvalidOperationException($"{program} exited with {code}: {child.Log}");
    }

    public static void Send(int pid, Signal signal)
    {
        if (Kill(pid, (int)signal) != 0)
            throw new InvalidOperationException($"Process {pid} could not be sent {signal}.");
    }

    public void Send(Signal signal) => Send(Id, signal);

    public async Task<int> WaitForExitAsync()
    {
        await Ended.WaitAsync(TimeSpan.FromMinutes(10));
        return process.ExitCode;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, true))
            return;
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    // On its own thread: reading a pipe blocks, and would starve the pool of a small machine.
    private static Task Collect(StreamReader reader, StringBuilder text) => Task.Factory.StartNew(
        () =>
        {
            while (reader.ReadLine() is { } line)
            {
                lock (text)
                    text.AppendLine(line);
            }
        },
        TaskCreationOptions.LongRunning);

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int pid, int signal);
}
