using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Store.Events;

public static class EventStoreRegistration
{
    /// <summary>Makes <see cref="EventStore"/>, <see cref="IncidentStore"/> and <see cref="EventPictures"/> injectable.</summary>
    public static IServiceCollection AddEventStore(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton<EventPictures, FilePictures>();
        services.TryAddSingleton<EventStore>();
        services.TryAddSingleton<IncidentStore>();
        return services.AddSchema(EventSchema.Schema);
    }
}
