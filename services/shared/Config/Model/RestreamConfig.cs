using System.ComponentModel;
using System.Net;

namespace Egret.Config;

public sealed record RestreamConfig
{
    [Description("Whether the server runs.")]
    public bool Enabled { get; init; } = true;

    [Description("Its address and port. Absent: port 8554, for this machine alone. 0.0.0.0:8554 opens it to the network.")]
    public string? Listen { get; init; }

    /// <summary>Reads <c>address:port</c>, <c>:port</c> for every address, or a bare port. Null for anything else.</summary>
    /// <remarks>RTSP sends passwords unencrypted, so it follows the pages' address only within loopback.</remarks>
    public static IPEndPoint? EndPointOf(string listen, IPAddress pagesAddress)
    {
        var text = listen.Trim().Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        var endPoint = ushort.TryParse(text, out var port)
            ? new(IPAddress.IsLoopback(pagesAddress) ? pagesAddress : IPAddress.Loopback, port)
            : IPEndPoint.TryParse(text.StartsWith(':') ? $"0.0.0.0{text}" : text, out var written) ? written
            : null;
        return endPoint?.Port > 0 ? endPoint : null;
    }
}
