using Egret.Config;
using Egret.Gateway.Http;
using Egret.Platform;

namespace Egret.Gateway.SignIn;

/// <summary>The role and the cameras that an account or a token has, as they are stored.</summary>
/// <param name="Cameras">Names with commas between them. Null for all that the role has.</param>
internal sealed record Grant(string Role, string? Cameras)
{
    private const int MostCameras = 1000;

    public IReadOnlyList<string>? CameraList => Cameras?.Split(',', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Checks what someone has asked for.</summary>
    /// <param name="config">Null where it is not at hand: the names are then taken on trust.</param>
    public static Grant Read(string? role, IReadOnlyList<string?>? cameras, EgretConfig? config)
    {
        var wanted = JsonBody.Name("role", role ?? Rights.ViewerRole);
        var roles = Rights.Roles(config?.Auth ?? new()).ToList();
        var known = roles.Find(each => each.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? (config is null ? wanted : throw HttpError.BadRequest($"The role must be one of {string.Join(", ", roles)}."));
        if (cameras is null)
            return new(known, null);
        if (known == Rights.AdminRole)
            throw HttpError.BadRequest("An admin sees every camera. Leave the cameras out, or choose the role viewer.");
        if (cameras.Count > MostCameras)
            throw HttpError.BadRequest($"At most {MostCameras} cameras can be listed.");
        var names = cameras.Select(camera => JsonBody.Name("camera", camera)).Distinct().ToList();
        return names.Find(name => name.Contains(',') || config?.Cameras.ContainsKey(name) is false) is { } unknown
            ? throw HttpError.BadRequest($"There is no camera named '{unknown}'.")
            : new(known, string.Join(',', names));
    }

    public Caller ForUser(string name, AuthConfig auth) =>
        new(name, Role, Rights.Of(Role, CameraList, auth), AuthMethod.Password) { Credential = new(Revoker.IdOfUser(name)) };

    public Caller ForToken(ApiToken token, AuthConfig auth) =>
        new($"token:{token.Name}", Role, Rights.Of(Role, CameraList, auth), AuthMethod.Token)
        {
            Credential = new(Revoker.IdOfToken(token.Id), token.ExpiresUs),
        };
}
