using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Egret.Config;
using Egret.Platform;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Egret.Gateway.Tls;

/// <summary>
/// The certificate in use. Its files are read again when they change, as after a renewal. While they cannot be read, the last
/// good one serves, or else a self-made one: the pages must stay within reach, since the config is mended there.
/// </summary>
internal sealed partial class Certificates(
    LiveConfig config, ListenAddress address, DataFolder data, TimeProvider clock, ILogger<Certificates> logger)
    : BackgroundService
{
    private const int LargestFileBytes = 1 << 20;

    private readonly Lock gate = new();
    private SslStreamCertificateContext? current;
    private object? stamp;

    /// <summary>Why the certificate that the config names is not the one in use.</summary>
    public string? Fault { get; private set; }

    public static bool IsUnreadable(Exception error) =>
        error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException;

    public SslStreamCertificateContext Current()
    {
        lock (gate)
        {
            var tls = config.Current.Tls;
            // With the day, so that a self-made one is renewed.
            var now = (tls, StampOf(tls.Certificate), StampOf(tls.Key), clock.GetUtcNow().Date);
            if (current is not null && now.Equals(stamp))
                return current;
            (stamp, Fault) = (now, null);
            var next = tls.Certificate is { } path ? Given(path, tls.Key) ?? current ?? SelfMade() : SelfMade();
            if (!next.TargetCertificate.Equals(current?.TargetCertificate))
                LogInUse(logger, next.TargetCertificate.Subject, next.TargetCertificate.NotAfter, FingerprintOf(next));
            return current = next;
        }
    }

    /// <summary>Reads it ahead of the first client, so that a fault shows at once.</summary>
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var now = config.Current; ; now = await config.NextAsync(now, stoppingToken))
        {
            if (address.UsesTls(now.Tls))
                Current();
            else
                (stamp, Fault) = (null, null);
        }
    }

    private static string FingerprintOf(SslStreamCertificateContext context) =>
        context.TargetCertificate.GetCertHashString(HashAlgorithmName.SHA256);

    // Certbot and Kubernetes both renew by moving a link.
    private static (string, DateTime)? StampOf(string? path)
    {
        try
        {
            var file = path is null ? null : File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
            return file is null ? null : (file.FullName, file.LastWriteTimeUtc);
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            return null;
        }
    }

    private static string Read(string path)
    {
        using var file = new StreamReader(path);
        var text = new char[LargestFileBytes + 1];
        var length = file.ReadBlock(text);
        return length <= LargestFileBytes ? new(text, 0, length) : throw new IOException($"{path} is larger than 1 MB.");
    }

    private SslStreamCertificateContext SelfMade() =>
        SslStreamCertificateContext.Create(SelfMadeCertificate.Open(data.PathOf("tls"), clock.GetUtcNow()), null, offline: true);

    private SslStreamCertificateContext? Given(string path, string? keyPath)
    {
        try
        {
            var (pem, chain) = (Read(path), new X509Certificate2Collection());
            chain.ImportFromPem(pem);
            var own = X509Certificate2.CreateFromPem(pem, keyPath is null ? pem : Read(keyPath));
            return SslStreamCertificateContext.Create(own, chain, offline: true);
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            Fault = $"The certificate {path} cannot be used: {error.Message} " +
                "Check that tls.certificate and tls.key name PEM files that belong together, with no passphrase.";
            LogFault(logger, Fault);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "HTTPS uses the certificate {Subject}, good until {End:yyyy-MM-dd}. SHA-256: {Hash}")]
    private static partial void LogInUse(ILogger logger, string subject, DateTime end, string hash);

    [LoggerMessage(LogLevel.Error, "{Fault} Until then the last good one is used, or a self-made one.")]
    private static partial void LogFault(ILogger logger, string fault);
}
