using System.Diagnostics;
using Egret.Os;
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
        while (!ct.IsCancellationRequested)
        {
            await RunOnceAsync(ct);
            if (!ct.IsCancellationRequested)
                Console.WriteLine($"{name} has ended, and starts again in {Absence.TotalSeconds} s.");
            await Task.Delay(Absence, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task RunOnceAsync(CancellationToken ct)
    {
        await using var process = new ChildProgram(
            start,
            _ => new UserErrorException($"{start.FileName} is not installed. tools/egret demo --cluster installs it."),
            onErrorLine: show,
            killsTree: true);
        Console.WriteLine($"{name} is process {process.Id}.");
        var ended = Task.WhenAll(ShowAsync(process.Output), process.WaitForExitAsync(CancellationToken.None));
        await Task.WhenAny(process.WaitForExitAsync(ct));
        process.Signal(StopSignal);
        await Task.WhenAny(ended.WaitAsync(TimeSpan.FromSeconds(30), CancellationToken.None));
    }

    private async Task ShowAsync(Stream output)
    {
        using var lines = new StreamReader(output);
        while (await lines.ReadLineAsync() is { } line)
            show(line);
    }
}
