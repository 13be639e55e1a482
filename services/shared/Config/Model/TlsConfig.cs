using System.ComponentModel;

namespace Egret.Config;

public sealed record TlsConfig
{
    [Description("Whether HTTPS is served, on the same port as HTTP. Absent: on beyond loopback, or with a certificate.")]
    public bool? Enabled { get; init; }

    [Description("A PEM file with the certificate and its chain. Absent: Egret makes one of its own.")]
    public string? Certificate { get; init; }

    [Description("A PEM file with its key. Absent: the certificate's file holds it.")]
    public string? Key { get; init; }

    [Description("Whether plain HTTP is sent on to HTTPS. When false, both are served.")]
    public bool Redirect { get; init; } = true;
}
