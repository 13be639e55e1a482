using System.ComponentModel;

namespace Egret.Config;

public sealed record ProxyConfig
{
    public const string SecretHeader = "X-Proxy-Secret";

    [Description("The headers in which the proxy says who has signed in.")]
    public ProxyHeaders HeaderMap { get; init; } = new();

    [Description("What the proxy must send as X-Proxy-Secret to be believed.")]
    public Secret? AuthSecret { get; init; }

    [Description("The role of a user whose headers name none.")]
    public string DefaultRole { get; init; } = "viewer";

    [Description("The character between the roles or groups in the role header.")]
    public string Separator { get; init; } = ",";

    [Description("Where the pages send the proxy's users when they sign out.")]
    public string? LogoutUrl { get; init; }
}

public sealed record ProxyHeaders
{
    [Description("The header with the user's name, such as Remote-User.")]
    public string? User { get; init; }

    [Description("The header with the user's roles or groups, such as Remote-Groups.")]
    public string? Role { get; init; }

    [Description("For each role, the groups that give it. Absent: the header holds the names of roles.")]
    public IReadOnlyDictionary<string, IReadOnlyList<string>> RoleMap { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();
}
