using Egret.Store;
using Egret.Store.Switches;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Mqtt;

public static class CommandRegistration
{
    /// <summary>Makes <see cref="SwitchCommands"/> and <see cref="RetainedCommands"/> injectable.</summary>
    public static IServiceCollection AddSwitchCommands(this IServiceCollection services)
    {
        services.TryAddSingleton<SwitchCommands>();
        services.TryAddSingleton<RetainedCommands>();
        return services.AddSwitches().AddSchema(RetainedCommands.Schema);
    }
}
