namespace Egret.Detector.Devices;

/// <summary>
/// Runs one piece of work at a time. Inference would tie up the runtime's few threads, and calls would then queue there,
/// first come, first served. The thread ends when it has been idle for a while.
/// </summary>
internal sealed class LaneThread(string name)
{
    private static readonly TimeSpan LongestIdle = TimeSpan.FromMinutes(1);

    private readonly object signal = new();
    private Action? next;
    private bool alive;

    public void Run(Action work)
    {
        lock (signal)
        {
            next = work;
            if (alive)
                Monitor.Pulse(signal);
            else
                new Thread(Loop) { IsBackground = true, Name = name }.UnsafeStart();
            alive = true;
        }
    }

    private void Loop()
    {
        while (RunNext())
            continue;
    }

    private bool RunNext()
    {
        Action? work;
        lock (signal)
        {
            if (next is null)
                Monitor.Wait(signal, LongestIdle);
            (work, next, alive) = (next, null, next is not null);
        }

        work?.Invoke();
        return work is not null;
    }
}
