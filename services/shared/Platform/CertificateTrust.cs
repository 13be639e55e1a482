using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Egret.Platform;

/// <summary>Judges the certificate of someone else's server, for one connection, and says why it was refused.</summary>
/// <param name="caFile">PEM certificates that are trusted in place of the system's.</param>
/// <param name="anyName">Whether the name in the certificate goes unchecked.</param>
public sealed class CertificateTrust(string? caFile, bool anyName = false)
{
    private readonly X509Certificate2Collection? authorities = caFile is null ? null : Read(caFile, () =>
    {
        var found = new X509Certificate2Collection();
        found.ImportFromPemFile(caFile!);
        return found.Count > 0 ? found : throw new CryptographicException("It holds no PEM certificate.");
    });

    public string? Refusal { get; private set; }

    /// <summary>A client's own certificate. Its key may be in the same file.</summary>
    public static X509Certificate2 LoadOwn(string certificateFile, string? keyFile) =>
        Read(certificateFile, () => X509Certificate2.CreateFromPemFile(certificateFile, keyFile));

    public bool Accepts(X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        var vouched = certificate is X509Certificate2 leaf && (authorities is null
            ? !errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors)
            : LeadsToAuthority(leaf, sent));
        Refusal = !vouched
            ? $"Its certificate has expired, or is not vouched for by {caFile ?? "an authority that this system trusts"}. " +
                "Name its authority's certificate in tls_ca_certs."
            : errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) && !anyName
                ? "Its certificate is for another name. Use that name as the host."
                : null;
        return Refusal is null;
    }

    private static T Read<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new UserErrorException($"The certificate {path} cannot be used: {error.Message}");
        }
    }

    private bool LeadsToAuthority(X509Certificate2 leaf, X509Chain? sent)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.ApplicationPolicy.Add(new("1.3.6.1.5.5.7.3.1", "Server authentication"));
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities!);
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        return chain.Build(leaf);
    }
}
