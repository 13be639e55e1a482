using System.Net;
using System.Net.Sockets;

namespace Egret.Platform;

/// <summary>Allows each address a burst of wrong passwords, then one now and then.</summary>
/// <param name="interval">Absent: <see cref="Interval"/>.</param>
/// <param name="groupsIpv6">Whether a /64 counts as one address, since one IPv6 host can pick any address in it.</param>
public sealed class FailureThrottle(
    TimeProvider clock, int burst = FailureThrottle.Burst, TimeSpan? interval = null, bool groupsIpv6 = true)
{
    public const int Burst = 10;
    private const int MaxAddresses = 10_000;

    private readonly long started = clock.GetTimestamp();
    private readonly TimeSpan penalty = interval ?? Interval;

    // Each failure adds one interval to the time at which the address is forgiven.
    private readonly Dictionary<IPAddress, TimeSpan> forgivenAt = [];

    public static TimeSpan Interval { get; } = TimeSpan.FromSeconds(30);

    private TimeSpan Now => clock.GetElapsedTime(started);

    public bool IsBlocked(IPAddress? client)
    {
        lock (forgivenAt)
            return forgivenAt.GetValueOrDefault(KeyOf(client)) - Now > (burst - 1) * penalty;
    }

    public void NoteFailure(IPAddress? client)
    {
        lock (forgivenAt)
        {
            var (key, now) = (KeyOf(client), Now);
            if (forgivenAt.Count >= MaxAddresses && !forgivenAt.ContainsKey(key))
                forgivenAt.Remove(forgivenAt.MinBy(entry => entry.Value).Key);
            forgivenAt[key] = (forgivenAt.TryGetValue(key, out var due) && due > now ? due : now) + penalty;
        }
    }

    private IPAddress KeyOf(IPAddress? client) => client switch
    {
        null => IPAddress.None,
        { IsIPv4MappedToIPv6: true } => client.MapToIPv4(),
        { AddressFamily: AddressFamily.InterNetworkV6 } when groupsIpv6 =>
            new([.. client.GetAddressBytes()[..8], .. new byte[8]]),
        _ => client,
    };
}
