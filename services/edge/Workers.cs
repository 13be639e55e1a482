using System.Diagnostics;

namespace Egret.Edge;

/// <summary>A loop's sign of life.</summary>
internal sealed class LoopHeartbeat
{
    private long last = Stopwatch.GetTimestamp();

    public TimeSpan Age => Stopwatch.GetElapsedTime(Volatile.Read(ref last));

    public void Beat() => Volatile.Write(ref last, Stopwatch.GetTimestamp());
}

/// <summary>The node's threads. Each blocks on its own pipe, socket or timer, so none wakes without work.</summary>
internal sealed class Workers(Log log) : IDisposable
{
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource stopping = new();
    private readonly List<(Thread Thread, LoopHeartbeat Heartbeat, TimeSpan Period)> started = [];
    private volatile bool failed;

    /// <summary>Whether a loop ended on a fault that it does not know how to recover from.</summary>
    public bool HasFailed => failed;

    /// <param name="period">The longest that the loop may rightly go without a beat.</param>
    public void Start(string name, TimeSpan period, Action<LoopHeartbeat, CancellationToken> loop)
    {
        var (heartbeat, ct) = (new LoopHeartbeat(), stopping.Token);
        var thread = new Thread(() =>
        {
            try
            {
                loop(heartbeat, ct);
            }
            catch (Exception error)
            {
                if (ct.IsCancellationRequested)
                    return;
                log.Warn($"{name} failed: {error}");
                failed = true;
            }
        })
        { Name = name, IsBackground = true };
        started.Add((thread, heartbeat, period));
        thread.Start();
    }

    public void Repeat(string name, TimeSpan interval, Action<CancellationToken> work) => Start(name, interval, (heartbeat, ct) =>
    {
        do
        {
            work(ct);
            heartbeat.Beat();
        }
        while (!ct.WaitHandle.WaitOne(interval));
    });

    /// <summary>The name of a loop whose beat is overdue by more than the grace, if there is one.</summary>
    public string? Stalled(TimeSpan grace) =>
        started.Find(each => each.Thread.IsAlive && each.Heartbeat.Age > each.Period + grace).Thread?.Name;

    public void Dispose()
    {
        stopping.Cancel();
        foreach (var (thread, _, _) in started)
            thread.Join(LongestStop);
    }
}
