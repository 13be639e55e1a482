using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Egret.Platform;

namespace Egret.Host.Demo;

/// <summary>One process of the demo's cluster. When it is killed it stays away for a while, so that the failover shows.</summary>
/// <param name="show">Is given each line that it prints.</param>
internal sealed class DemoProcess(string name, ProcessStartInfo start, Action<string> show)
{
    private static readonly TimeSpan Absence = TimeSpan.FromSeconds(20);

    public int StopSignal { get; init; } = 15;

    public async Task RunAsync(CancellationToken ct)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        while (!ct.IsCancellationRequested)
        {
            using var process = Start();
            await process.WaitForExitAsync(ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!ct.IsCancellationRequested)
                Console.WriteLine($"{name} has ended, and starts again in {Absence.TotalSeconds} s.");
            else
                await StopAsync(process);
            await Task.Delay(Absence, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int pid, int signal);

    private Process Start()
    {
        var process = new Process { StartInfo = start };
        process.OutputDataReceived += OnLine;
        process.ErrorDataReceived += OnLine;
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            throw new UserErrorException($"{start.FileName} is not installed. tools/egret demo --cluster installs it.");
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Console.WriteLine($"{name} is process {process.Id}.");
        return process;
    }

    private void OnLine(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
            show(line.Data);
    }

    private async Task StopAsync(Process process)
    {
        if (!process.HasExited)
            _ = Kill(process.Id, StopSignal);
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        await process.WaitForExitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        process.Kill(entireProcessTree: true);
    }
}
