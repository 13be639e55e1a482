using System.Net;
using Egret.Cluster;
using Egret.Host.Worker;
using Egret.Platform;
using Egret.Platform.Rpc;
using Egret.Store;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Egret.Host.Serving;

/// <summary>
/// Decides where the chosen services run, and how they reach the rest: within one program, or across a cluster.
/// </summary>
internal static class ServicePlacement
{
    /// <returns>The services that run in this very process.</returns>
    public static List<Service> Add(IServiceCollection services, ServeOptions options, ClusterSettings cluster)
    {
        if (cluster.Postgres is { } postgres)
            services.UsePostgres(postgres);
        if (cluster.Joins)
        {
            Join(services, options, cluster);
            return [.. options.Services];
        }

        if (options.RpcListen is not null)
            throw new UserErrorException("--rpc-listen is for a cluster. Set EGRET_POSTGRES and EGRET_REDIS, or leave it out.");
        var local = options.Services.Where(service => !service.InWorker).ToList();
        local.ForEach(service => service.Add(services));
        if (options.Services.Except(local).ToList() is { Count: > 0 } isolated)
            services.AddWorker(isolated);
        return local;
    }

    // There is no worker here: whatever started a process starts it again after a crash.
    private static void Join(IServiceCollection services, ServeOptions options, ClusterSettings cluster)
    {
        if (options.Services.Any(service => service.Name == "recorder")
            && options.Services.FirstOrDefault(service => service.InWorker) is { } risky)
        {
            throw new UserErrorException(
                $"In a cluster, the recorder may not share a process with the {risky.Name}, whose crash would stop recording. " +
                "Start each with its own --services.");
        }

        // Reading another recorder's footage holds a pool thread while it waits for others.
        ThreadPool.SetMinThreads(Math.Max(16, 4 * Environment.ProcessorCount), 1);
        var (address, guard) = (options.RpcListen ?? new IPEndPoint(options.Listen.Address, 0), cluster.Guard);
        List<ClusterService> parts = [.. options.Services.Select(service => PartOf(service, services, cluster))];
        services
            .AddSingleton(provider => new RpcServer(provider, address, guard))
            .AddHostedService(provider => provider.GetRequiredService<RpcServer>())
            .AddCluster(cluster, cluster.NameFor(options.Listen), parts)
            .AddSingleton(_ => Scratch(options.Data))
            // A handover comes first, and then the closing of recordings.
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(28));
    }

    private static ClusterService PartOf(Service service, IServiceCollection services, ClusterSettings cluster)
    {
        IEnumerable<string> Contracts() => services.Where(each => !each.IsKeyedService)
            .Select(each => each.ImplementationInstance).OfType<RpcService>().Select(rpc => rpc.Name);
        var before = Contracts().ToList();
        service.Add(services);
        service.AddInCluster?.Invoke(services, cluster);
        return new(service.Name, service.Distribution, [.. Contracts().Except(before)]);
    }

    /// <summary>What the last process left there still counts if it was written within the hour, as after a crash.</summary>
    private static ScratchFolder Scratch(DataFolder data)
    {
        var folder = new DirectoryInfo(data.PathOf("scratch"));
        try
        {
            folder.Create();
            foreach (var file in folder.GetFiles().Where(file => file.LastWriteTimeUtc < DateTime.UtcNow.AddHours(-1)))
                file.Delete();
            return new(folder.FullName);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UserErrorException(
                $"The data folder {data.Root} cannot be written: {error.Message} Choose another with --data.");
        }
    }
}
