using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Microsoft.AspNetCore.Http;

namespace Egret.Gateway.SignIn;

/// <summary>Starts, finds and ends sessions, which travel in Frigate's cookie or as a Bearer token.</summary>
internal sealed class Sessions(AccountStore accounts, Origins origins, LiveConfig config, TimeProvider clock)
{
    public const string Cookie = "frigate_token";

    private long LengthUs => config.Current.Auth.SessionLength * Microseconds.PerSecond;

    public static string? BearerOf(HttpRequest request) => BearerOf(request.Headers.Authorization.ToString());

    public static string? BearerOf(string authorization) =>
        authorization.Split(' ', 2) is [var scheme, var token] && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? token.Trim()
            : null;

    /// <summary>The cookie that the new one replaces ends with it at a sign-out.</summary>
    /// <param name="proof">The password or the session from which it comes. Null if the password was set just now.</param>
    public async Task StartAsync(HttpContext context, Caller caller, AuthResult? proof)
    {
        var ct = context.RequestAborted;
        var replaced = await FindAsync(context.Request.Cookies[Cookie], ct);
        var signIn = replaced?.Name == caller.Name ? replaced.SignIn : RandomNumberGenerator.GetHexString(16);
        var session = new Session(caller.Name, caller.Role, clock.NowUs() + LengthUs, signIn);
        var token = TokenFor(session);
        await accounts.AddSessionAsync(token, session, ct);
        // Checked afterwards, so that a sign-out or a new password at this very moment cannot miss it.
        if (proof is not null && !await proof.HoldsAsync(CancellationToken.None))
        {
            await accounts.EndSignInAsync(token, CancellationToken.None);
            throw RightsGate.SignInEnded();
        }

        var options = CookieOptionsFor(context);
        options.MaxAge = TimeSpan.FromMicroseconds(LengthUs);
        context.Response.Cookies.Append(Cookie, token, options);
    }

    public async Task<AuthResult> CheckAsync(HttpContext context) => TokenOf(context.Request) is not { } token
        ? AuthResult.Refused
        : await AuthResult.OfAsync(
            async ct => await FindAsync(token, ct) is { } session
                ? session.Grant.ForUser(session.Name, config.Current.Auth)
                : null,
            context.RequestAborted);

    /// <summary>
    /// Gives a browser a fresh cookie once its session is half over, so that a screen on a wall stays signed in.
    /// </summary>
    public async Task RenewAsync(HttpContext context)
    {
        var old = BearerOf(context.Request) is null
            ? await FindAsync(context.Request.Cookies[Cookie], context.RequestAborted)
            : null;
        if (old?.ExpiresUs - clock.NowUs() < LengthUs / 2 && await CheckAsync(context) is { Caller: { } caller } proof)
            await StartAsync(context, caller, proof);
    }

    public async Task EndAsync(HttpContext context)
    {
        foreach (var token in new[] { BearerOf(context.Request), context.Request.Cookies[Cookie] }.OfType<string>())
            await accounts.EndSignInAsync(token, context.RequestAborted);
        context.Response.Cookies.Delete(Cookie, CookieOptionsFor(context));
    }

    private static string? TokenOf(HttpRequest request) => BearerOf(request) ?? request.Cookies[Cookie];

    // Frigate's clients read the expiry from a JWT. What makes a token valid is its hash in the store, which lets a session be
    // ended and leaves no key to steal; so the place of the signature holds random bytes.
    private static string TokenFor(Session session) => string.Join(
        '.',
        Base64Url.EncodeToString("""{"alg":"HS256","typ":"JWT"}"""u8),
        Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(
            new { sub = session.Name, role = session.Role, exp = session.ExpiresUs / Microseconds.PerSecond })),
        Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32)));

    private async Task<Session?> FindAsync(string? token, CancellationToken ct) =>
        token is null ? null : await accounts.FindSessionAsync(token, clock.NowUs(), ct);

    private CookieOptions CookieOptionsFor(HttpContext context) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = config.Current.Auth.CookieSecure || origins.IsSecure(context),
    };
}
