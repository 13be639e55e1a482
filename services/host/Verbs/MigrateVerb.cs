using System.CommandLine;
using Egret.Host.Serving;
using Egret.Platform;
using Egret.Recorder.Peers;
using Egret.Store;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Verbs;

internal static class MigrateVerb
{
    private const string Placeholder = "migrated";

    public static Command Create()
    {
        var data = SharedOptions.Data("data");
        var command = new Command("migrate", "Copies a data folder's events, pictures and accounts to EGRET_POSTGRES.") { data };
        command.SetAction((parsed, ct) => RunAsync(new(parsed.GetRequiredValue(data)), ClusterVerbs.Postgres, ct));
        return command;
    }

    private static async Task RunAsync(DataFolder data, PostgresAddress address, CancellationToken ct)
    {
        var path = data.PathOf("egret.db");
        if (!File.Exists(path))
            throw new UserErrorException($"There is no {path}. Name the installation's data folder with --data.");
        using var stopped = DataLock.Take(data);

        var services = new ServiceCollection();
        foreach (var service in ServiceTable.All)
            service.Add(services);
        using var from = new SqliteDatabase(path, SchemasOf(services));
        using var to = new PostgresDatabase(address, SchemasOf(services.UsePostgres(address)));
        try
        {
            await RecorderCluster.ExpectAsync(address, data, Placeholder, ct);
            var pictures = await PostgresMigration.CopyPicturesAsync(from, new(data), to, ct);
            foreach (var (table, rows) in (await PostgresMigration.CopyTablesAsync(from, to, ct)).Where(table => table.Value > 0))
                Console.WriteLine($"{table}: {rows} rows added");
            Console.WriteLine($"pictures: {pictures} copied");
        }
        catch (System.Data.Common.DbException error)
        {
            throw new UserErrorException($"The copy failed, and can be run again: {error.Message}");
        }

        Console.WriteLine($"{address} has it all now. The recordings stay in {data.Root}: make that a recorder's --data.");
    }

    private static List<Schema> SchemasOf(IServiceCollection services) =>
    [
        .. services.Where(each => !each.IsKeyedService).Select(each => each.ImplementationInstance).OfType<Schema>()
            .DistinctBy(schema => schema.Name),
    ];
}
