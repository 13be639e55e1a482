using System.Net;
using Egret.Gateway.SignIn;

namespace Egret.Gateway.Restream;

/// <summary>What one client last offered as its login.</summary>
internal sealed class ClientLogin(CredentialCheck credentials, IPAddress address)
{
    private string? offered;
    private Admission admission = Admission.Refused;

    public bool Sees(string camera) => admission.Caller?.Rights.Sees(camera) is true;

    public Task<bool> HoldsAsync(CancellationToken ct) => admission.HoldsAsync(ct);

    /// <summary>Null when the client is let in; else the status line to refuse it with.</summary>
    public async Task<string?> RefusalAsync(string? authorization, CancellationToken ct)
    {
        offered = authorization ?? offered;
        admission = await credentials.CheckNetworkAsync(address, ct);
        if (admission.Caller is null)
            admission = await credentials.CheckBasicAsync(offered, address, ct);
        return admission.Caller is not null ? null : admission.Throttled ? "503 Too many failed sign-ins" : "401 Unauthorized";
    }
}
