using System.Net;
using System.Net.Sockets;
using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.SignIn;
using Egret.Platform;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Restream;

/// <summary>Offers each camera over RTSP, so that other programs need no connection of their own to it.</summary>
internal sealed partial class RestreamServer(
    LiveConfig config,
    ListenAddress pages,
    RecorderService.RecorderServiceClient recorder,
    CredentialCheck credentials,
    Loops loops,
    TimeProvider clock,
    ILogger<RestreamServer> logger) : BackgroundService
{
    private const int DefaultPort = 8554;
    private const int MostClients = 512;
    private const int MostClientsPerAddress = 128;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => loops.WhileAsync(
        "The restream",
        current => current.Restream.Enabled ? current.Restream : null,
        async (settings, ct) =>
        {
            await ListenAsync(settings.Listen, ct);
            // If it could not, it has said so, and stays off until its settings change.
            await Task.Delay(Timeout.Infinite, ct);
        },
        stoppingToken);

    private async Task ListenAsync(string? listen, CancellationToken ct)
    {
        if (RestreamConfig.EndPointOf(listen ?? $"{DefaultPort}", pages.EndPoint.Address) is not { } endPoint)
        {
            LogOff(logger, listen, "it is not an address and a port");
            return;
        }

        using var listener = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
                listener.DualMode = true;
            listener.Bind(endPoint);
            listener.Listen();
        }
        catch (SocketException error)
        {
            var taken = error.SocketErrorCode == SocketError.AddressAlreadyInUse;
            LogOff(logger, $"{endPoint}", taken ? "another program uses it" : error.Message);
            return;
        }

        var isNarrower = IPAddress.IsLoopback(endPoint.Address) && !IPAddress.IsLoopback(pages.EndPoint.Address);
        LogListening(logger, endPoint, isNarrower ? $" For other machines, set restream.listen: 0.0.0.0:{endPoint.Port}." : "");
        await AcceptAsync(listener, ct);
    }

    private async Task AcceptAsync(Socket listener, CancellationToken ct)
    {
        List<(IPAddress Address, Task Task)> clients = [];
        while (!ct.IsCancellationRequested)
        {
            try
            {
                var socket = await listener.AcceptAsync(ct);
                var address = ((IPEndPoint)socket.RemoteEndPoint!).Address;
                clients.RemoveAll(client => client.Task.IsCompleted);
                var siblings = clients.Count(client => client.Address.Equals(address));
                if (clients.Count >= MostClients || siblings >= MostClientsPerAddress)
                    socket.Dispose();
                else
                    clients.Add((address, ServeAsync(socket, address, ct)));
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException)
            {
                // Out of descriptors, most likely, which takes a moment to pass.
                await Task.Delay(TimeSpan.FromMilliseconds(100), clock, ct)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        await Task.WhenAll(clients.Select(client => client.Task));
    }

    private async Task ServeAsync(Socket socket, IPAddress address, CancellationToken ct)
    {
        await Task.Yield();
        try
        {
            using var wire = new RtspClientConnection(socket);
            await new RestreamSession(wire, new(credentials, address), recorder, config, clock).RunAsync(ct);
        }
        catch (Exception error)
        {
            if (error is not (SocketException or IOException or OperationCanceledException or Grpc.Core.RpcException))
                LogFailed(logger, address, error);
        }
    }

    [LoggerMessage(LogLevel.Information, "Cameras are restreamed at rtsp://{EndPoint}/CAMERA.{Advice}")]
    private static partial void LogListening(ILogger logger, IPEndPoint endPoint, string advice);

    [LoggerMessage(
        LogLevel.Warning,
        "The restream is off, since it cannot listen on {Address}: {Cause}. Set restream.listen to another port.")]
    private static partial void LogOff(ILogger logger, string? address, string cause);

    [LoggerMessage(LogLevel.Warning, "The restream to {Client} failed.")]
    private static partial void LogFailed(ILogger logger, IPAddress client, Exception error);
}
