using System.Diagnostics.CodeAnalysis;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Egret.Recorder.Inputs;

internal static class CameraTls
{
    [SuppressMessage("Security", "CA5359", Justification = "Cameras sign their own certificates. ffmpeg accepts any, too.")]
    public static SslClientAuthenticationOptions Options(string? host = null) => new()
    {
        TargetHost = host,
        RemoteCertificateValidationCallback = (_, _, _, _) => true,
        CertificateChainPolicy = new() { DisableCertificateDownloads = true, RevocationMode = X509RevocationMode.NoCheck },
    };
}
