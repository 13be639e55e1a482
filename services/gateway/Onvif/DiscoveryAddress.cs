using System.Net;
using Egret.Platform;

namespace Egret.Gateway.Onvif;

/// <summary>Where the search for cameras is sent.</summary>
/// <param name="EndPoint">Null when searching is off.</param>
public sealed record DiscoveryAddress(IPEndPoint? EndPoint)
{
    internal const string Variable = "EGRET_ONVIF_DISCOVERY";
    private const int UsualPort = 3702;

    public static DiscoveryAddress FromEnvironment() =>
        Environment.GetEnvironmentVariable(Variable)?.Trim().ToLowerInvariant() switch
        {
            null or "" => new(new IPEndPoint(IPAddress.Parse("239.255.255.250"), UsualPort)),
            "off" => new(EndPoint: null),
            var text when IPEndPoint.TryParse(text, out var given) => new(given.Port > 0 ? given : new(given.Address, UsualPort)),
            _ => throw new UserErrorException($"{Variable} must be an IP address with or without a port, or off."),
        };
}
