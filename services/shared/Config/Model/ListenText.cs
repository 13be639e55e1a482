using System.Net;

namespace Egret.Config;

internal static class ListenText
{
    /// <summary>Reads <c>address:port</c>, <c>:port</c> for every address, or a bare port. Null for anything else.</summary>
    public static IPEndPoint? Parse(string listen, IPAddress addressOfBarePort)
    {
        var text = listen.Trim().Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        var endPoint = ushort.TryParse(text, out var port) ? new(addressOfBarePort, port)
            : IPEndPoint.TryParse(text.StartsWith(':') ? $"0.0.0.0{text}" : text, out var written) ? written
            : null;
        return endPoint?.Port > 0 ? endPoint : null;
    }
}
