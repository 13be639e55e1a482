using System.Net;
using System.Net.Sockets;
using Egret.Config;
using Egret.Platform;

namespace Egret.Doods.Fetching;

/// <summary>Where a request's URL may lead. An address is judged after its lookup, and then it alone is connected to.</summary>
/// <param name="hasKey">Whether the caller has shown the API's key. Only then is this machine's loopback within reach.</param>
internal sealed class UrlRule(DoodsFetch settings, bool hasKey)
{
    // "This network", link-local, multicast and reserved, and the metadata services that lie outside those.
    private static readonly IPNetwork[] Refused =
    [
        .. ((string[])
        [
            "0.0.0.0/8", "169.254.0.0/16", "224.0.0.0/3", "100.100.100.200/32", "168.63.129.16/32", "192.0.0.0/24",
            "::/96", "fe80::/10", "ff00::/8", "fd00:ec2::/32", "fd20:ce::254/128",
        ]).Select(IPNetwork.Parse),
    ];

    private static readonly IPNetwork[] Loopback = [IPNetwork.Parse("127.0.0.0/8"), IPNetwork.Parse("::1/128")];

    // These carry an IPv4 address in their last four bytes.
    private static readonly IPNetwork[] Translated = [IPNetwork.Parse("64:ff9b::/96"), IPNetwork.Parse("64:ff9b:1::/48")];

    public bool Allows(string scheme) => settings.Schemes.Contains(scheme, StringComparer.OrdinalIgnoreCase);

    public bool Allows(IPAddress address)
    {
        if (address.IsIPv4MappedToIPv6 || Translated.Any(network => network.Contains(address)))
            address = new(address.GetAddressBytes()[^4..]);
        address = new(address.GetAddressBytes());
        var closed = (IPAddress.IsLoopback(address) ? hasKey ? [] : Loopback : Refused)
            .Where(range => range.Contains(address)).ToList();
        // A wide network, such as 0.0.0.0/0, does not open the closed ranges within it.
        return settings.Networks.Count == 0
            ? closed.Count == 0
            : settings.Networks.Any(text => IPNetwork.TryParse(text, out var network)
                ? network.Contains(address) && closed.TrueForAll(range => network.PrefixLength >= range.PrefixLength)
                : IPAddress.TryParse(text, out var one) && one.Equals(address));
    }

    public Uri Check(string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var parsed))
            throw new HttpErrorException(400, "That is not a URL. In a password, write @, / and # as %40, %2F and %23.");
        return Allows(parsed.Scheme)
            ? parsed
            : throw new HttpErrorException(403, $"{parsed.Scheme} URLs are not allowed; see doods.fetch.schemes.");
    }

    public async Task<IPAddress[]> ResolveAsync(string host, CancellationToken ct)
    {
        try
        {
            var all = IPAddress.TryParse(host, out var literal) ? [literal] : await Dns.GetHostAddressesAsync(host, ct);
            return Array.FindAll(all, Allows) is [_, ..] allowed
                ? allowed
                : throw new HttpErrorException(
                    403,
                    !hasKey && all.Any(IPAddress.IsLoopback) && settings.Networks.Count == 0
                        ? $"{host} is this machine, which needs doods.server.auth_key, or its address in doods.fetch.networks."
                        : $"The address of {host} is not allowed; see doods.fetch.networks.");
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new HttpErrorException(502, $"The name {ProblemList.Quote(host)} was not found.");
        }
    }

    public async Task<Stream> ConnectAsync(string host, int port, CancellationToken ct)
    {
        var addresses = await ResolveAsync(host, ct);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, port, ct);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            ct.ThrowIfCancellationRequested();
            throw new HttpErrorException(502, $"{host}:{port} cannot be reached: {error.Message.TrimEnd('.')}.");
        }
    }
}
