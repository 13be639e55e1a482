using Egret.Platform;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Store;

public static class StoreRegistration
{
    /// <summary>Adds a feature's tables to the <see cref="Database"/>, which is <c>egret.db</c> unless the host says.</summary>
    public static IServiceCollection AddSchema(this IServiceCollection services, Schema schema)
    {
        services.TryAddSingleton<Database>(provider => new SqliteDatabase(
            provider.GetRequiredService<DataFolder>().PathOf("egret.db"),
            provider.GetServices<Schema>().DistinctBy(each => each.Name)));
        return services.AddSingleton(schema);
    }

    /// <summary>Keeps all state, event pictures included, in PostgreSQL. Call it before any service is added.</summary>
    public static IServiceCollection UsePostgres(this IServiceCollection services, PostgresAddress address) => services
        .AddSingleton<Database>(provider =>
            new PostgresDatabase(address, provider.GetServices<Schema>().DistinctBy(each => each.Name)))
        .AddSingleton<EventPictures, TablePictures>()
        .AddSchema(TablePictures.Schema);
}
