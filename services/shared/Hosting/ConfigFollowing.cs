using System.Runtime.CompilerServices;
using Egret.Config;
using Egret.Platform.Sharing;

namespace Egret.Platform;

public static class ConfigFollowing
{
    /// <summary>Runs work for a part of the config, and starts it anew whenever that part changes. Null asks for none.</summary>
    public static async Task WhileSameAsync<T>(
        this LiveConfig config, Func<EgretConfig, T?> select, Func<T, CancellationToken, Task> work, CancellationToken ct)
        where T : class
    {
        while (true)
        {
            var current = config.Current;
            var part = select(current);
            using var same = CancellationTokenSource.CreateLinkedTokenSource(ct);
            var working = part is null ? Task.CompletedTask : work(part, same.Token);
            try
            {
                do
                    current = await config.NextAsync(current, ct);
                while (ConfigJson.Same(select(current), part));
            }
            finally
            {
                await same.CancelAsync();
                await working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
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
