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
}
