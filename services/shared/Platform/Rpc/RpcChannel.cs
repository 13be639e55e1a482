using System.Net.Sockets;
using Grpc.Net.Client;

namespace Egret.Platform.Rpc;

public static class RpcChannel
{
    /// <summary>
    /// A channel to the <see cref="RpcServer"/> at a Unix socket. While that is down, calls fail at once as unavailable.
    /// </summary>
    public static GrpcChannel To(string socketPath) => To(() => socketPath);

    /// <summary>The same for a socket that may move. The path is asked for at each connection.</summary>
    public static GrpcChannel To(Func<string> socketPath) => GrpcChannel.ForAddress("http://localhost", new()
    {
        MaxReceiveMessageSize = RpcServer.MaxMessageBytes,
        DisposeHttpClient = true,
        HttpHandler = new SocketsHttpHandler
        {
            UseProxy = false,
            // Each camera holds a stream open, and a connection carries 100.
            EnableMultipleHttp2Connections = true,
            // Wide enough for a keyframe to pass without waiting for the reader.
            InitialHttp2StreamWindowSize = 1 << 20,
            ConnectCallback = async (_, ct) =>
            {
                var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
                try
                {
                    await socket.ConnectAsync(new UnixDomainSocketEndPoint(socketPath()), ct);
                    return new NetworkStream(socket, ownsSocket: true);
                }
                catch
                {
                    socket.Dispose();
                    throw;
                }
            },
        },
    });
}
