using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Egret.Edge;

internal static class Machine
{
    private const string ModelFile = "/proc/device-tree/model";

    /// <summary>
    /// The fields of imagenode's restart message: host, system, address, megabytes of RAM, and hours since boot.
    /// </summary>
    public static string[] Describe() =>
    [
        Environment.MachineName,
        File.Exists(ModelFile) && File.ReadAllText(ModelFile).Contains("Raspberry Pi", StringComparison.Ordinal)
            ? "RPi"
            : "Linux",
        Address(),
        (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20).ToString(CultureInfo.InvariantCulture),
        TimeSpan.FromMilliseconds(Environment.TickCount64).TotalHours.ToString("0.0#", CultureInfo.InvariantCulture),
    ];

    private static string Address()
    {
        try
        {
            var addresses = NetworkInterface.GetAllNetworkInterfaces()
                .Where(card => card.OperationalStatus == OperationalStatus.Up)
                .SelectMany(card => card.GetIPProperties().UnicastAddresses, (_, each) => each.Address)
                .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address));
            return addresses.FirstOrDefault(IPAddress.Loopback).ToString();
        }
        catch (NetworkInformationException)
        {
            return IPAddress.Loopback.ToString();
        }
    }
}
