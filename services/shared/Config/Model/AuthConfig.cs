using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record AuthConfig
{
    [Description("Whether people must sign in.")]
    public bool Enabled { get; init; } = true;

    [Description("Makes and prints a new admin password at each start.")]
    [NeedsRestart]
    public bool ResetAdminPassword { get; init; }

    [Description("Seconds for which a sign-in lasts.")]
    [Range(60, 1_000_000_000), Unit("seconds")]
    public int SessionLength { get; init; } = 86400;

    [Description("Whether the sign-in cookie is sent over HTTPS only.")]
    public bool CookieSecure { get; init; }

    [Description("Networks, such as 192.168.1.0/24, that need no sign-in.")]
    public IReadOnlyList<string> TrustedNetworks { get; init; } = [];

    [Description("Networks of reverse proxies, whose X-Forwarded headers and sign-in headers are believed.")]
    public IReadOnlyList<string> TrustedProxies { get; init; } = [];

    [Description("Public host names, such as nvr.example.com, under which Egret may be used over plain HTTP with no sign-in.")]
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    [Description("Further roles beside admin and viewer, by name. Each is a viewer of the cameras listed.")]
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Roles { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();
}
