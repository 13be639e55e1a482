using System.Net;
using Egret.Cluster.Bus;
using Egret.Cluster.Calls;
using Egret.Cluster.Leases;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Platform.Sharing;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Cluster;

/// <summary>One of the services that a process runs.</summary>
/// <param name="Contracts">The full names of the gRPC services that it answers.</param>
public sealed record ClusterService(string Service, CameraDistribution Distribution, IReadOnlyList<string> Contracts);

public static class ClusterRegistration
{
    /// <summary>
    /// Joins a process to the cluster: its bus is Redis, its calls are routed, and its services work on their share of the
    /// cameras. Call it after they have been added, and after an <see cref="RpcServer"/> has.
    /// </summary>
    public static IServiceCollection AddCluster(
        this IServiceCollection services, ClusterSettings settings, string name, IReadOnlyList<ClusterService> parts)
    {
        var (redis, guard, detectors) = (settings.Redis!, settings.Guard, settings.Detectors);
        settings.Advertised(new(IPAddress.Loopback, 1));
        List<LeasedShare> shares =
            [.. parts.Where(part => part.Distribution != CameraDistribution.None)
                .Select(part => new LeasedShare(part.Service, part.Distribution))];
        foreach (var share in shares)
        {
            services.AddKeyedSingleton<ICameraShare>(share.Service, share);
            services.AddKeyedSingleton<IReplicas>(share.Service, (provider, _) => new Replicas(
                share.Service,
                name,
                provider.GetRequiredService<LiveMembership>(),
                provider.GetRequiredService<Channels>(),
                provider.GetRequiredService<Heartbeat>));
        }

        services.AddHealthChecks().AddCheck<Heartbeat>("cluster").AddCheck<RedisBus>("bus");
        return services
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<RedisBus>(provider, redis))
            .AddSingleton<IBus>(provider => provider.GetRequiredService<RedisBus>())
            .AddSingleton<LiveMembership>()
            .AddSingleton(_ => new Channels(guard))
            .AddSingleton(provider => ActivatorUtilities.CreateInstance<DetectorPool>(provider, detectors))
            .AddHostedService(provider => provider.GetRequiredService<DetectorPool>())
            .AddKeyedSingleton<CallInvoker, Router>(RpcRegistration.Router)
            .AddSingleton(provider => MakeHeartbeat(provider, settings, name, parts, shares))
            .AddHostedService(provider => provider.GetRequiredService<Heartbeat>());
    }

    public static void MapCluster(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/cluster", (LiveMembership membership) => ClusterView.Of(membership.Current));

    private static Heartbeat MakeHeartbeat(
        IServiceProvider provider,
        ClusterSettings settings,
        string name,
        IReadOnlyList<ClusterService> parts,
        List<LeasedShare> shares)
    {
        var (clock, logger) = (provider.GetRequiredService<TimeProvider>(), provider.GetRequiredService<ILogger<Heartbeat>>());
        Node Describe() => new(
            name,
            clock.NowUs(),
            settings.Advertised(provider.GetRequiredService<RpcServer>().Address!),
            [.. parts.Select(part => part.Service)],
            [.. parts.SelectMany(part => part.Contracts, (part, contract) => $"{contract}={part.Service}")],
            NodeState.Active,
            0,
            Live: true);
        LeaseManager Keep(LeasedShare share) => new(
            share,
            provider.GetKeyedService<ICameraReadiness>(share.Service),
            share.Distribution == CameraDistribution.Overlapping
                ? new(provider.GetRequiredService<DataFolder>().PathOf("cameras.txt"))
                : null,
            clock,
            logger);
        return new(
            Describe,
            settings.Postgres!,
            [.. shares.Select(Keep)],
            provider.GetRequiredService<LiveMembership>(),
            provider.GetRequiredService<LiveConfig>(),
            clock,
            logger);
    }
}
