using System.Runtime.CompilerServices;
using Egret.Config;
using Egret.Os;
using Egret.Platform.Sharing;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;

namespace Egret.Platform;

/// <summary>Runs long-lived work that no failure may end.</summary>
/// <param name="logsStacks">Whether a failure that is neither the user's nor another service's is logged with its stack.</param>
public sealed partial class Loops(LiveConfig config, TimeProvider clock, ILogger logger, bool logsStacks = false)
{
    /// <summary>Runs <paramref name="run"/> until cancelled, again after a failure. Never throws.</summary>
    /// <param name="what">Names it in the log.</param>
    public async Task KeepAsync(string what, Func<CancellationToken, Task> run, CancellationToken ct)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(10));
        string? lastCause = null;
        while (!ct.IsCancellationRequested)
        {
            var (started, failure) = (clock.GetTimestamp(), (Exception?)null);
            try
            {
                await run(ct);
            }
            catch (Exception error)
            {
                failure = error;
            }

            var lasted = clock.GetElapsedTime(started) > TimeSpan.FromMinutes(1);
            var cause = (failure as RpcException)?.Status.Detail ?? failure?.Message;
            var isExpected = !logsStacks || failure is UserErrorException or RpcException;
            if (cause is not null && !ct.IsCancellationRequested && (lasted || cause != lastCause))
                LogFailed(logger, what, cause, isExpected ? null : failure);
            lastCause = cause ?? lastCause;
            // Asking a service that is away costs nothing, and its successor is due within seconds.
            if (lasted || failure is RpcException { StatusCode: StatusCode.Unavailable })
                backoff.Reset();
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

    /// <summary>
    /// The same for any number of loops, by name. Settings are compared as JSON. A loop starts only once the last of its name
    /// has ended, and waits for no other.
    /// </summary>
    /// <param name="share">Is followed too, for a <paramref name="select"/> that asks it.</param>
    public async Task EachAsync<T>(
        Func<EgretConfig, IEnumerable<(string Name, T Settings)>> select,
        Func<string, T, CancellationToken, Task> run,
        CancellationToken ct,
        ICameraShare? share = null)
        where T : class
    {
        Dictionary<string, Loop> loops = [];
        try
        {
            await foreach (var current in config.FollowAsync(share ?? CameraShare.Everything, ct))
            {
                var wanted = select(current).ToDictionary();
                foreach (var name in wanted.Keys.Union(loops.Keys).ToList())
                {
                    var (settings, running) = (wanted.GetValueOrDefault(name), loops.GetValueOrDefault(name));
                    if (ConfigJson.Same((T?)running?.Settings, settings))
                        continue;
                    var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
                    loops[name] = new(settings, stop, ReplaceAsync(running, name, settings, stop.Token));
                }
            }
        }
        catch (OperationCanceledException) when (ct.IsCancellationRequested)
        {
            await Task.WhenAll(loops.Values.Select(loop => loop.EndAsync()));
        }

        async Task ReplaceAsync(Loop? previous, string name, T? settings, CancellationToken stop)
        {
            await (previous?.EndAsync() ?? Task.CompletedTask);
            if (settings is not null)
                await KeepAsync(name, running => run(name, settings, running), stop);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{What}: {Cause} Trying again.")]
    private static partial void LogFailed(ILogger logger, string what, string cause, Exception? error);

    private sealed record Loop(object? Settings, CancellationTokenSource Stop, Task Task)
    {
        public async Task EndAsync()
        {
            await Stop.CancelAsync();
            await Task;
            Stop.Dispose();
        }
    }
}

public static class LoopsExtensions
{
    public static IServiceCollection AddLoops(this IServiceCollection services)
    {
        services.TryAddSingleton(provider =>
            ActivatorUtilities.CreateInstance<Loops>(provider, provider.GetRequiredService<ILogger<Loops>>()));
        return services;
    }

    /// <summary>Yields the config, and again whenever it or the share has changed.</summary>
    public static async IAsyncEnumerable<EgretConfig> FollowAsync(
        this LiveConfig config, ICameraShare share, [EnumeratorCancellation] CancellationToken ct)
    {
        while (true)
        {
            var (current, changed) = (config.Current, share.Changed);
            yield return current;
            using var waiting = CancellationTokenSource.CreateLinkedTokenSource(ct);
            await Task.WhenAny(config.NextAsync(current, waiting.Token), changed);
            await waiting.CancelAsync();
            ct.ThrowIfCancellationRequested();
        }
    }
}
