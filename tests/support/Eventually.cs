using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Egret.Testing;

/// <summary>Waits for what other processes do. The limit only ends a failed test; it measures nothing.</summary>
public static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    public static Task TrueAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        TrueAsync(() => Task.FromResult(condition()), what);

    public static Task TrueAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        FindAsync(async () => await condition() ? what : null, what);

    public static async Task<T> FindAsync<T>(Func<Task<T?>> find, [CallerArgumentExpression(nameof(find))] string what = "")
        where T : class
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < Limit; await Task.Delay(50))
        {
            if (await find() is { } found)
                return found;
        }

        throw new TimeoutException($"Never happened: {what}");
    }
}
