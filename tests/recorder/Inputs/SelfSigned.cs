using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Egret.Recorder.Tests.Inputs;

internal static class SelfSigned
{
    public static (string Certificate, string Key) Write(TempFolder folder)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=camera", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return (folder.Write("camera.crt", certificate.ExportCertificatePem()),
            folder.Write("camera.key", key.ExportPkcs8PrivateKeyPem()));
    }
}
