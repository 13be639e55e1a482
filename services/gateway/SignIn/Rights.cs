using Egret.Config;

namespace Egret.Gateway.SignIn;

/// <summary>What someone may do.</summary>
/// <param name="Cameras">Null for every camera, those added later included.</param>
internal sealed record Rights(bool Admin, IReadOnlySet<string>? Cameras)
{
    public const string AdminRole = "admin";
    public const string ViewerRole = "viewer";

    // In a filter, an empty list matches every camera. No camera can have this name.
    private const string NoCamera = "/";

    public static Rights All { get; } = new(Admin: true, null);

    public static Rights None { get; } = new(Admin: false, new HashSet<string>());

    public static IEnumerable<string> Roles(AuthConfig auth) => [AdminRole, ViewerRole, .. auth.Roles.Keys];

    /// <summary>A role that has gone from the config gives no camera.</summary>
    /// <param name="cameras">Narrows a viewer's role further, unless it is null.</param>
    public static Rights Of(string role, IEnumerable<string>? cameras, AuthConfig auth)
    {
        if (role == AdminRole)
            return All;
        if (role == ViewerRole)
            return new(Admin: false, cameras?.ToHashSet());
        var listed = auth.Roles.FirstOrDefault(each => each.Key.Equals(role, StringComparison.OrdinalIgnoreCase)).Value ?? [];
        return new(Admin: false, listed.Intersect(cameras ?? listed).ToHashSet());
    }

    public bool Sees(string camera) => Cameras?.Contains(camera) ?? true;

    /// <summary>A filter by camera, where empty means all, cut down to what may be seen.</summary>
    public IReadOnlyList<string> Narrow(IReadOnlyList<string> wanted) => Cameras is null
        ? wanted
        : [.. (wanted.Count == 0 ? Cameras : wanted.Where(Cameras.Contains)).DefaultIfEmpty(NoCamera)];

    public bool Covers(Rights other) =>
        (Admin || !other.Admin) && (Cameras is null || (other.Cameras is not null && Cameras.IsSupersetOf(other.Cameras)));
}
