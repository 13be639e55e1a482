using Microsoft.AspNetCore.Http;

namespace Egret.Platform;

/// <summary>Cuts off a stream, a websocket or a download once the credential that opened it has ended.</summary>
public static class AccessWatch
{
    /// <summary>How often what is still being sent is checked again.</summary>
    public static TimeSpan Interval { get; } = TimeSpan.FromSeconds(5);

    public static async Task AnswerAsync(
        HttpContext context, Func<Task> answer, Func<CancellationToken, Task<bool>> isStillAllowed, TimeProvider clock)
    {
        using var answered = new CancellationTokenSource();
        var watching = WatchAsync(isStillAllowed, context.Abort, clock, answered.Token);
        try
        {
            await answer();
        }
        finally
        {
            await answered.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task WatchAsync(
        Func<CancellationToken, Task<bool>> isStillAllowed, Action cutOff, TimeProvider clock, CancellationToken ct)
    {
        while (true)
        {
            // Most requests end first, which must cost no exception.
            await Task.Delay(Interval, clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (ct.IsCancellationRequested)
                return;
            if (!await isStillAllowed(ct))
            {
                cutOff();
                return;
            }
        }
    }
}
