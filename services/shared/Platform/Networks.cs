using System.Net;
using Microsoft.AspNetCore.Http;

namespace Egret.Platform;

public static class Networks
{
    // Nobody can register a name under these.
    private static readonly string[] PrivateDomains =
        [".localhost", ".local", ".lan", ".home", ".internal", ".localdomain", ".home.arpa", ".svc"];

    /// <summary>Whether a host is anything but a name in the public DNS: an address, a bare name or a private one.</summary>
    public static bool IsLocalName(string host) => !host.Contains('.')
        || IPAddress.TryParse(host, out _)
        || PrivateDomains.Any(domain => host.EndsWith(domain, StringComparison.OrdinalIgnoreCase));

    /// <param name="networks">As the config writes them: 192.168.1.0/24, or one address.</param>
    public static bool Contain(IEnumerable<string> networks, IPAddress? client)
    {
        var address = client is { IsIPv4MappedToIPv6: true } ? client.MapToIPv4() : client;
        return address is not null && networks.Any(text => IPNetwork.TryParse(text, out var network)
            ? network.Contains(address)
            : IPAddress.TryParse(text, out var single) && single.Equals(address));
    }

    /// <summary>Where a request came from. Anyone can send X-Forwarded-For; only a listed proxy's counts.</summary>
    public static IPAddress ClientBehind(IReadOnlyList<string> proxies, IPAddress? peer, IHeaderDictionary headers)
    {
        var address = peer ?? IPAddress.None;
        // Each proxy adds whom it heard from, so the list is good from its end up to the first stranger.
        foreach (var hop in Enumerable.Reverse(headers.GetCommaSeparatedValues("X-Forwarded-For")))
        {
            if (!Contain(proxies, address) || !IPEndPoint.TryParse(hop, out var earlier))
                break;
            address = earlier.Address;
        }

        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }
}
