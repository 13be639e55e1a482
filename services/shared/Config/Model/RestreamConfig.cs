using System.ComponentModel;
using System.Net;

namespace Egret.Config;

public sealed record RestreamConfig
{
    [Description("Whether the server runs.")]
    public bool Enabled { get; init; } = true;

    [Description("Its address and port. Absent: port 8554, for this machine alone. 0.0.0.0:8554 opens it to the network.")]
    public string? Listen { get; init; }

    /// <summary>Reads <see cref="Listen"/>. Null if it is no address.</summary>
    /// <remarks>RTSP sends passwords unencrypted, so a bare port follows the pages' address only within loopback.</remarks>
    public static IPEndPoint? EndPointOf(string listen, IPAddress pagesAddress) =>
        ListenText.Parse(listen, IPAddress.IsLoopback(pagesAddress) ? pagesAddress : IPAddress.Loopback);
}
