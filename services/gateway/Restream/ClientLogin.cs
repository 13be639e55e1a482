using System.Net;
using Egret.Gateway.SignIn;

namespace Egret.Gateway.Restream;

/// <summary>What one client last offered as its login.</summary>
internal sealed class ClientLogin(CredentialCheck credentials, IPAddress address)
{
    private string? offered;
    private AuthResult result = AuthResult.Refused;

    public bool Sees(string camera) => result.Caller?.Rights.Sees(camera) is true;

    public Task<bool> HoldsAsync(CancellationToken ct) => result.HoldsAsync(ct);

    /// <summary>Null when the client is let in; else the status line to refuse it with.</summary>
    public async Task<string?> RefusalAsync(string? authorization, CancellationToken ct)
    {
        offered = authorization ?? offered;
        result = await credentials.CheckNetworkAsync(address, ct);
        if (result.Caller is null)
            result = await credentials.CheckBasicAsync(offered, address, ct);
        return result.Caller is not null ? null : result.Throttled ? "503 Too many failed sign-ins" : "401 Unauthorized";
    }
}
