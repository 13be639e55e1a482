using System.Security.Cryptography;
using System.Text;

namespace Egret.Cluster.Leases;

/// <summary>Who should hold each camera. Every replica works this out alike, and takes its own part.</summary>
internal static class LeasePlan
{
    /// <summary>Even to within one camera, with the fewest moves.</summary>
    /// <param name="replicas">In an order that all of them agree on.</param>
    public static Dictionary<string, List<string>> Of(
        IEnumerable<string> cameras, IReadOnlyList<string> replicas, Func<string, string?> holderOf)
    {
        var shares = replicas.ToDictionary(replica => replica, _ => new List<string>());
        if (replicas.Count == 0)
            return shares;

        List<string> orphans = [];
        foreach (var camera in cameras.Order(StringComparer.Ordinal))
            (shares.GetValueOrDefault(holderOf(camera) ?? "") ?? orphans).Add(camera);
        foreach (var camera in orphans)
        {
            var least = shares.Values.Min(share => share.Count);
            shares[replicas.Where(replica => shares[replica].Count == least).MaxBy(replica => Affinity(replica, camera))!]
                .Add(camera);
        }

        while (true)
        {
            var (richest, poorest) = (replicas.MaxBy(each => shares[each].Count)!, replicas.MinBy(each => shares[each].Count)!);
            if (shares[richest].Count - shares[poorest].Count <= 1)
                return shares;
            var camera = shares[richest].MaxBy(camera => Affinity(poorest, camera) - Affinity(richest, camera))!;
            shares[richest].Remove(camera);
            shares[poorest].Add(camera);
        }
    }

    // So that a recorder that comes back mostly gets the cameras whose footage it has.
    private static long Affinity(string replica, string camera) =>
        BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes($"{replica}/{camera}")));
}
