using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Platform.Rpc;

/// <summary>
/// Offers a process's services over gRPC. It is a web server of its own, so that no internal call can be reached
/// through the port that users see.
/// </summary>
public sealed class RpcServer : IHostedService, IAsyncDisposable
{
    /// <summary>Above the largest message: a keyframe interval of an 8K camera, or a raw frame of one.</summary>
    public const int MaxMessageBytes = 96 << 20;

    private readonly IServiceProvider owner;
    private readonly Action<KestrelServerOptions> listen;
    private readonly RpcGuard? guard;
    private ListenOptions? port;
    private WebApplication? server;

    /// <summary>On a Unix socket, which the permissions of its folder guard.</summary>
    public RpcServer(IServiceProvider owner, string socketPath)
    {
        this.owner = owner;
        listen = kestrel =>
        {
            // A process that crashed leaves its socket behind.
            File.Delete(socketPath);
            kestrel.ListenUnixSocket(socketPath, options => options.Protocols = HttpProtocols.Http2);
        };
    }

    public RpcServer(IServiceProvider owner, IPEndPoint address, RpcGuard guard)
    {
        (this.owner, this.guard) = (owner, guard);
        listen = kestrel => kestrel.Listen(address, options =>
        {
            options.Protocols = HttpProtocols.Http2;
            guard.Secure(port = options);
        });
    }

    /// <summary>Once started, the address with the port that was chosen.</summary>
    public IPEndPoint? Address => port?.IPEndPoint;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(listen);
        builder.Services.AddSingleton(owner.GetRequiredService<ILoggerFactory>());
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = MaxMessageBytes);
        var services = owner.GetServices<RpcService>().ToList();
        foreach (var service in services)
            builder.Services.AddSingleton(service.Implementation, owner.GetRequiredService(service.Implementation));

        server = builder.Build();
        if (guard is not null)
            server.Use(guard.AdmitAsync);
        services.ForEach(service => service.Map(server));
        try
        {
            await server.StartAsync(cancellationToken);
        }
        catch (Exception error) when (guard is not null && error is IOException or System.Net.Sockets.SocketException)
        {
            throw new UserErrorException(
                $"Cannot listen on {Address}: {error.GetBaseException().Message.ToLowerInvariant()}. " +
                "Stop what holds that port, or choose another with --rpc-listen.");
        }
    }

    // Subscriptions never end by themselves, so there is nothing to wait for.
    public Task StopAsync(CancellationToken cancellationToken) =>
        server?.StopAsync(new CancellationToken(true)) ?? Task.CompletedTask;

    public ValueTask DisposeAsync() => server?.DisposeAsync() ?? ValueTask.CompletedTask;
}
