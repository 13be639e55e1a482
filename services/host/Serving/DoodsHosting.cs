using System.Net;
using Egret.Cluster;
using Egret.Config;
using Egret.Doods;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Host.Serving;

/// <summary>
/// Wires in the DOODS API, which stays out of the worker. It has a listener of its own, but a detector that runs alone
/// has nothing else to put on the main one.
/// </summary>
internal static class DoodsHosting
{
    public static bool IsAlone(IReadOnlyList<Service> services) =>
        services is [{ Name: "detector" }] && !ClusterSettings.FromEnvironment.Joins;

    /// <summary>Where a detector that runs alone listens, unless <c>--listen</c> says.</summary>
    public static IPEndPoint AddressWhenAlone(EgretConfig config) =>
        DoodsRegistration.AddressOf(config.Doods?.Server ?? new() { Host = "127.0.0.1" });

    public static void Add(ServeOptions options, IServiceCollection services)
    {
        if (options.Services.Any(service => service.Name == "detector"))
            services.AddDoods(onMainListener: IsAlone(options.Services));
    }

    public static void Prepare(ServeOptions options, ListenOptions listen)
    {
        if (IsAlone(options.Services))
            DoodsRegistration.Prepare(listen);
    }

    public static void Map(ServeOptions options, WebApplication app)
    {
        if (IsAlone(options.Services))
            app.MapDoods();
    }
}
