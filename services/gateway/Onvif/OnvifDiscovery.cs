using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;
using System.Xml.Linq;

namespace Egret.Gateway.Onvif;

/// <param name="Address">The URL of its device service.</param>
internal sealed record FoundCamera(string Address, string Host, string Name, string Model);

/// <summary>Finds cameras by WS-Discovery.</summary>
internal static class OnvifDiscovery
{
    private const int MostCameras = 1000;
    private const int Repeats = 3;

    private static readonly XNamespace Addressing = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
    private static readonly XNamespace Protocol = "http://schemas.xmlsoap.org/ws/2005/04/discovery";

    /// <exception cref="SocketException">No probe could be sent.</exception>
    public static async Task<List<FoundCamera>> SearchAsync(IPEndPoint to, TimeSpan time, CancellationToken ct)
    {
        var id = $"urn:uuid:{Guid.NewGuid()}";
        var probe = Encoding.UTF8.GetBytes(Probe(id));
        using var socket = new UdpClient(new IPEndPoint(ListeningAddressFor(to.Address), 0));
        socket.EnableBroadcast = to.AddressFamily == AddressFamily.InterNetwork;
        Dictionary<string, FoundCamera> found = [];
        // Datagrams get lost, so the probe is repeated. Its id stays, by which a camera knows it again.
        for (var round = 0; round < Repeats; round++)
        {
            Send(socket, probe, to);
            using var pause = CancellationTokenSource.CreateLinkedTokenSource(ct);
            pause.CancelAfter(time / Repeats);
            try
            {
                while (found.Count < MostCameras)
                {
                    foreach (var camera in Read(await socket.ReceiveAsync(pause.Token), id))
                        found.TryAdd(camera.Address, camera);
                }
            }
            catch (OperationCanceledException) when (!ct.IsCancellationRequested)
            {
            }
        }

        return [.. found.Values.OrderBy(camera => camera.Host.Length).ThenBy(camera => camera.Address, StringComparer.Ordinal)];
    }

    private static IPAddress ListeningAddressFor(IPAddress target) => IPAddress.IsLoopback(target) ? target
        : target.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Any
        : IPAddress.IPv6Any;

    private static void Send(UdpClient socket, byte[] probe, IPEndPoint to)
    {
        // Cameras are often on a network of their own, which the default route does not lead to.
        var cards = to.Address.GetAddressBytes() is [>= 224 and <= 239, _, _, _] ? MulticastAddresses() : [];
        if (cards.Count == 0)
            socket.Send(probe, to);
        foreach (var card in cards)
        {
            try
            {
                socket.Client.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, card.GetAddressBytes());
                socket.Send(probe, to);
            }
            catch (SocketException) when (cards.Count > 1)
            {
                // A tunnel may refuse it, and the other cards still count.
            }
        }
    }

    private static List<IPAddress> MulticastAddresses() => [.. NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card is { OperationalStatus: OperationalStatus.Up, SupportsMulticast: true })
        .SelectMany(card => card.GetIPProperties().UnicastAddresses).Select(each => each.Address)
        .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))];

    private static string Probe(string id) => Soap.Envelope(
        new XElement(
            Protocol + "Probe",
            new XElement(
                Protocol + "Types",
                new XAttribute(XNamespace.Xmlns + "dn", "http://www.onvif.org/ver10/network/wsdl"),
                "dn:NetworkVideoTransmitter")),
        new XElement(Addressing + "MessageID", id),
        new XElement(Addressing + "To", "urn:schemas-xmlsoap-org:ws:2005:04:discovery"),
        new XElement(Addressing + "Action", $"{Protocol.NamespaceName}/Probe"));

    private static IEnumerable<FoundCamera> Read(UdpReceiveResult answer, string id)
    {
        var envelope = Soap.Parse(answer.Buffer);
        var sender = answer.RemoteEndPoint.Address.ToString();
        foreach (var match in envelope.Text("RelatesTo") == id ? envelope.All("ProbeMatch") : [])
        {
            // The login will go to this address, so it is the sender's own, whatever the answer names.
            var named = Words(match, "XAddrs").Select(OnvifDevice.AddressOf).OfType<Uri>().OrderBy(url => url.IdnHost != sender);
            if (named.FirstOrDefault() is { } url)
            {
                yield return new(
                    new UriBuilder(url) { Host = sender }.Uri.AbsoluteUri,
                    sender,
                    Scope(match, "name"),
                    Scope(match, "hardware"));
            }
        }
    }

    private static string[] Words(XElement match, string name) =>
        match.Text(name)?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static string Scope(XElement match, string kind)
    {
        var prefix = $"onvif://www.onvif.org/{kind}/";
        var scope = Words(match, "Scopes").FirstOrDefault(each => each.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
        return Soap.Sanitize(Uri.UnescapeDataString(scope?[prefix.Length..] ?? ""));
    }
}
