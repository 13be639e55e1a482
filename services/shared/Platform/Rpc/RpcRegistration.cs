using System.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Egret.Platform.Rpc;

/// <summary>
/// Services implement the generated gRPC base classes and call each other through the generated clients.
/// Whether a call stays in the process or crosses a socket is the host's choice.
/// </summary>
public static class RpcRegistration
{
    /// <summary>
    /// The key of a <see cref="CallInvoker"/> that takes every call, since another replica may be the one to ask.
    /// </summary>
    public const string Router = "router";

    /// <summary>Offers a gRPC service, as a singleton, to callers in this process and to an <see cref="RpcServer"/>.</summary>
    public static IServiceCollection AddRpcService<TService>(this IServiceCollection services)
        where TService : class
    {
        services.TryAddSingleton<TService>();
        return services.AddSingleton(new RpcService(typeof(TService), routes => routes.MapGrpcService<TService>()));
    }

    /// <summary>Makes a generated client injectable. It calls this process's service if there is one, else the remote.</summary>
    public static IServiceCollection AddRpcClient<TClient>(this IServiceCollection services)
        where TClient : ClientBase<TClient>
    {
        services.TryAddSingleton<InProcessCallInvoker>();
        services.TryAddSingleton(provider =>
        {
            var local = provider.GetServices<RpcService>().Any(service => service.Contract == typeof(TClient).DeclaringType);
            var invoker = provider.GetKeyedService<CallInvoker>(Router)
                ?? (local ? null : provider.GetService<CallInvoker>())
                ?? provider.GetRequiredService<InProcessCallInvoker>();
            return (TClient)Activator.CreateInstance(typeof(TClient), invoker)!;
        });
        return services;
    }
}

public sealed record RpcService(Type Implementation, Action<IEndpointRouteBuilder> Map)
{
    /// <summary>The generated static class that holds the service's base class and client.</summary>
    public Type Contract { get; } = Implementation.GetCustomAttribute<BindServiceMethodAttribute>(inherit: true)?.BindType
        ?? throw new ArgumentException($"{Implementation.Name} does not derive from a generated gRPC base class.");

    /// <summary>As in <c>egret.v1.RecorderService</c>.</summary>
    public string Name =>
        ((Google.Protobuf.Reflection.ServiceDescriptor)Contract.GetProperty("Descriptor")!.GetValue(null)!).FullName;
}
