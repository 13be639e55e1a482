using Egret.Config;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Platform.Sharing;

public static class SharingRegistration
{
    /// <summary>
    /// Makes an <see cref="ICameraShare"/> injectable under the service's name, with <c>[FromKeyedServices]</c>.
    /// In a cluster, the host has registered one that follows the leases.
    /// </summary>
    public static IServiceCollection AddCameraShare(this IServiceCollection services, string service)
    {
        services.TryAddKeyedSingleton(service, CameraShare.Everything);
        return services;
    }

    /// <summary>Yields the config, and again whenever it or the share has changed.</summary>
    public static async IAsyncEnumerable<EgretConfig> FollowAsync(
        this LiveConfig config, ICameraShare share, [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken ct)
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
