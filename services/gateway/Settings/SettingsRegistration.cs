using Egret.Editing;
using Egret.Gateway.Onvif;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Gateway.Settings;

internal static class SettingsRegistration
{
    public static IServiceCollection AddSettings(this IServiceCollection services)
    {
        // The host, which knows where the config came from and may use the network, has put its own in by now.
        services.TryAddSingleton(new ConfigOrigin(null));
        services.TryAddSingleton(new DiscoveryAddress(null));
        return services.AddSingleton<ConfigEditor>().AddSingleton<DeletionPreview>();
    }

    public static void MapSettings(this IEndpointRouteBuilder routes)
    {
        routes.MapConfigEditing();
        routes.MapProbe();
        routes.MapOnvif();
    }
}
