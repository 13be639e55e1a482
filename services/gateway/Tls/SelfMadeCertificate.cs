using System.Net;
using System.Net.NetworkInformation;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Egret.Os;

namespace Egret.Gateway.Tls;

/// <summary>A certificate that vouches for itself. It is kept, so that clients need accept it only once.</summary>
internal static class SelfMadeCertificate
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    // Apple's systems refuse one that lasts longer than 825 days.
    private static readonly TimeSpan Life = TimeSpan.FromDays(820);
    private static readonly TimeSpan RenewedBefore = TimeSpan.FromDays(30);

    /// <summary>Reads the one in <paramref name="folder"/>, or makes it. A disk that fails costs only its being kept.</summary>
    public static X509Certificate2 Open(string folder, DateTimeOffset now)
    {
        var path = Path.Combine(folder, "self-made.key.pem");
        try
        {
            var kept = X509Certificate2.CreateFromPemFile(path);
            if (kept.NotAfter > now + RenewedBefore)
                return kept;
        }
        catch (Exception error) when (Certificates.IsUnreadable(error))
        {
            // None yet, or a damaged one.
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var made = Make(key, now);
        try
        {
            Directory.CreateDirectory(folder);
            var pem = $"{made.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
            AtomicFile.Write(path, Encoding.UTF8.GetBytes(pem), mode: AtomicFile.OwnerOnly);
            File.WriteAllText(Path.Combine(folder, "self-made.crt"), $"{made.ExportCertificatePem()}\n");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The recorder reports such a disk.
        }

        return made;
    }

    private static X509Certificate2 Make(ECDsa key, DateTimeOffset now)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var name in new[] { "localhost", Environment.MachineName, $"{Environment.MachineName}.local" }.Distinct())
        {
            if (Uri.CheckHostName(name) == UriHostNameType.Dns)
                names.AddDnsName(name);
        }

        foreach (var address in OwnAddresses().Union([IPAddress.Loopback, IPAddress.IPv6Loopback]))
            names.AddIpAddress(address);

        // A client that trusts several of these finds each by its name.
        var request = new CertificateRequest($"CN=Egret {RandomNumberGenerator.GetHexString(8)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new(ServerAuthentication)], critical: false));
        return request.CreateSelfSigned(now.AddDays(-1), now + Life);
    }

    private static IEnumerable<IPAddress> OwnAddresses()
    {
        try
        {
            return [.. NetworkInterface.GetAllNetworkInterfaces()
                .SelectMany(card => card.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
                .Where(address => !address.IsIPv6LinkLocal)];
        }
        catch (NetworkInformationException)
        {
            // A sandbox may hide them.
            return [];
        }
    }
}
