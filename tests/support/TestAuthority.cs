using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Egret.Testing;

/// <summary>A certificate authority of a test's own, with its certificates as PEM files.</summary>
public sealed class TestAuthority : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly X509Certificate2 root;

    public TestAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        root = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        CaFile = folder.Write("ca.pem", root.ExportCertificatePem());
    }

    public string CaFile { get; }

    public (string CertificateFile, string KeyFile) Issue(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        request.CertificateExtensions.Add(names.Build());
        using var issued = request.Create(root, root.NotBefore, root.NotAfter, Guid.NewGuid().ToByteArray());
        return (
            folder.Write($"{name}.pem", issued.ExportCertificatePem()),
            folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()));
    }

    public void Dispose()
    {
        root.Dispose();
        folder.Dispose();
    }
}
