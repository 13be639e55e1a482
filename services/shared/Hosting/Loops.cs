using Egret.Config;
using Egret.Os;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace Egret.Platform;

/// <summary>Runs long-lived work that no failure may end.</summary>
public sealed partial class Loops(LiveConfig config, TimeProvider clock, ILogger<Loops> logger)
{
    /// <summary>Runs <paramref name="run"/> until cancelled, again after a failure. Never throws.</summary>
    /// <param name="what">Names it in the log.</param>
    public async Task KeepAsync(string what, Func<CancellationToken, Task> run, CancellationToken ct)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(10));
        (string Cause, long At)? last = null;
        while (!ct.IsCancellationRequested)
        {
            try
            {
                await run(ct);
            }
            catch (Exception error)
            {
                if (last is { } before && clock.GetElapsedTime(before.At) > TimeSpan.FromMinutes(2))
                {
                    backoff.Reset();
                    last = null;
                }

                if (!ct.IsCancellationRequested && error.Message != last?.Cause)
                    LogFailed(logger, what, error is Grpc.Core.RpcException call ? call.Status.Detail : error.Message);
                last = (error.Message, clock.GetTimestamp());
            }

            await Task.Delay(backoff.Next(), clock, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Takes a step now, and then one in each interval. One that fails is taken again within seconds.</summary>
    public Task RepeatAsync(string what, TimeSpan interval, Func<CancellationToken, Task> step, CancellationToken ct) =>
        KeepAsync(what, running => clock.RepeatAsync(interval, step, failed: null, running), ct);

    /// <summary>Keeps one loop running while the config asks for it, and starts it anew when its settings change.</summary>
    public Task WhileAsync<T>(
        string what, Func<EgretConfig, T?> settingsOf, Func<T, CancellationToken, Task> run, CancellationToken ct)
        where T : class =>
        EachAsync<T>(
            current => settingsOf(current) is { } settings ? [(what, settings)] : [],
            (_, settings, running) => run(settings, running),
            ct);

    /// <summary>The same for any number of loops, by name. Settings are compared as JSON.</summary>
    public async Task EachAsync<T>(
        Func<EgretConfig, IEnumerable<(string Name, T Settings)>> select,
        Func<string, T, CancellationToken, Task> run,
        CancellationToken ct)
    {
        Dictionary<string, (T Settings, CancellationTokenSource Stop, Task Task)> loops = [];
        while (true)
        {
            var current = config.Current;
            var wanted = ct.IsCancellationRequested ? [] : select(current).ToDictionary();
            var over = loops
                .Where(loop => !wanted.TryGetValue(loop.Key, out var next) || !ConfigJson.Same(loop.Value.Settings, next))
                .ToList();
            over.ForEach(loop => loop.Value.Stop.Cancel());
            foreach (var (name, (_, stop, task)) in over)
            {
                await task;
                stop.Dispose();
                loops.Remove(name);
            }

            if (ct.IsCancellationRequested && loops.Count == 0)
                return;
            foreach (var (name, settings) in wanted.Where(each => !loops.ContainsKey(each.Key)).ToList())
            {
                var stop = new CancellationTokenSource();
                loops[name] = (settings, stop, KeepAsync(name, running => run(name, settings, running), stop.Token));
            }

            await ((Task)config.NextAsync(current, ct)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{What}: {Cause} Trying again.")]
    private static partial void LogFailed(ILogger logger, string what, string cause);
}

public static class LoopsRegistration
{
    public static IServiceCollection AddLoops(this IServiceCollection services)
    {
        services.TryAddSingleton<Loops>();
        return services;
    }
}
