namespace Egret.Watsor;

internal enum Step
{
    Drawing,
    Encoding,
}

/// <summary>How many frames a second each step has lately done for each camera.</summary>
internal sealed class Rates(TimeProvider clock)
{
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(5);

    private readonly Dictionary<(string, Step), Queue<long>> done = [];

    public void Count(string camera, Step step)
    {
        lock (done)
            Recent(camera, step).Enqueue(clock.GetTimestamp());
    }

    public double Of(string camera, Step step)
    {
        lock (done)
            return Recent(camera, step).Count / Window.TotalSeconds;
    }

    private Queue<long> Recent(string camera, Step step)
    {
        if (!done.TryGetValue((camera, step), out var times))
            times = done[(camera, step)] = [];
        while (times.TryPeek(out var oldest) && clock.GetElapsedTime(oldest) > Window)
            times.Dequeue();
        return times;
    }
}
