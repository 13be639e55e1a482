using Microsoft.Extensions.DependencyInjection;

namespace Egret.Config.Watching;

public static class WatchingRegistration
{
    /// <summary>Keeps <see cref="LiveConfig"/> in step with a file, and offers <see cref="ConfigStatus"/>.</summary>
    /// <param name="path">Null when the config came from no file.</param>
    public static IServiceCollection AddConfigWatching(
        this IServiceCollection services, string? path, ConfigEnvironment environment)
    {
        services.AddSingleton<ConfigStatus>();
        return path is null
            ? services
            : services.AddHostedService(provider =>
                ActivatorUtilities.CreateInstance<ConfigWatcher>(provider, path, environment));
    }
}
