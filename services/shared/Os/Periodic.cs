namespace Egret.Os;

public static class Periodic
{
    /// <summary>Takes a step now, and then one in each interval, until it is cancelled. Steps never overlap.</summary>
    /// <param name="failed">
    /// Is told of a step's failure, unless the step before failed in the same words, and the loop goes on.
    /// Null lets the failure end the loop, for an owner that starts it again.
    /// </param>
    /// <param name="waitFirst">Whether the first step comes only after one interval.</param>
    public static async Task RepeatAsync(
        this TimeProvider clock,
        TimeSpan interval,
        Func<CancellationToken, Task> step,
        Action<Exception>? failed,
        CancellationToken ct,
        bool waitFirst = false)
    {
        using var timer = new PeriodicTimer(interval, clock);
        string? lastCause = null;
        for (var due = !waitFirst; due || await timer.WaitForNextTickAsync(ct); due = false)
        {
            try
            {
                await step(ct);
                lastCause = null;
            }
            catch (Exception error) when (failed is not null && !ct.IsCancellationRequested)
            {
                if (error.Message != lastCause)
                    failed(error);
                lastCause = error.Message;
            }
        }
    }

    /// <summary>The same, for a step that has nothing to await.</summary>
    public static Task RepeatAsync(
        this TimeProvider clock,
        TimeSpan interval,
        Action step,
        Action<Exception>? failed,
        CancellationToken ct,
        bool waitFirst = false)
    {
        return clock.RepeatAsync(interval, StepAsync, failed, ct, waitFirst);

        Task StepAsync(CancellationToken _)
        {
            step();
            return Task.CompletedTask;
        }
    }
}
