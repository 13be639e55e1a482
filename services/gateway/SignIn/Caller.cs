using Egret.Store;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.SignIn;

internal enum AuthMethod
{
    /// <summary>Sign-in is off, or the network is trusted.</summary>
    Open,

    /// <summary>An account's password, or a session that began with it.</summary>
    Password,
    Token,
    Proxy,
    Metrics,
}

/// <summary>Who a request or an RTSP session is from.</summary>
internal sealed record Caller(string Name, string Role, Rights Rights, AuthMethod Way)
{
    public static Caller Anyone { get; } = new("anonymous", Rights.AdminRole, Rights.All, AuthMethod.Open);

    public static Caller Scraper { get; } = new("metrics", "metrics", Rights.None, AuthMethod.Metrics);

    /// <summary>Null for a proxy's user, and for whoever needs no sign-in: Egret never learns that those have left.</summary>
    public Credential? Credential { get; init; }
}

/// <summary>The outcome of a check of credentials.</summary>
/// <param name="Again">Who the same credentials name now. It counts no failure, and needs nothing of the request.</param>
/// <param name="Throttled">The password was not looked at: this address has failed too often, or too many are waiting.</param>
internal sealed record AuthResult(Caller? Caller, Func<CancellationToken, Task<Caller?>>? Again = null, bool Throttled = false)
{
    public static AuthResult Refused { get; } = new(Caller: null);

    public static async Task<AuthResult> OfAsync(Func<CancellationToken, Task<Caller?>> find, CancellationToken ct) =>
        new(await find(ct), find);

    /// <summary>Whether the caller has lost no right since. While the database is down, nobody can have taken one.</summary>
    public async Task<bool> HoldsAsync(CancellationToken ct)
    {
        try
        {
            return Again is null || (await Again(ct) is { } now && now.Rights.Covers(Caller!.Rights));
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            return true;
        }
    }
}

internal static class Callers
{
    public static Caller? Caller(this HttpContext context) => context.Features.Get<AuthResult>()?.Caller;

    public static Rights Rights(this HttpContext context) => context.Caller()?.Rights ?? SignIn.Rights.None;
}
