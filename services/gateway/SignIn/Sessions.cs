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

    public static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var token]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? token.Trim()
            : null;

    public async Task StartAsync(HttpContext context, string name, string role)
    {
        var session = new Session(name, role, clock.NowUs() + LengthUs);
        var token = TokenFor(session);
        await accounts.AddSessionAsync(token, session, context.RequestAborted);
        var options = CookieOptionsFor(context);
        options.MaxAge = TimeSpan.FromMicroseconds(LengthUs);
        context.Response.Cookies.Append(Cookie, token, options);
    }

    public async Task<Admission> CheckAsync(HttpContext context) => TokenOf(context.Request) is not { } token
        ? Admission.Refused
        : await Admission.OfAsync(
            async ct => await accounts.FindSessionAsync(token, clock.NowUs(), ct) is { } session
                ? session.Grant.For(session.Name, WayIn.Password, config.Current.Auth)
                : null,
            context.RequestAborted);

    /// <summary>
    /// Gives a browser a fresh cookie once its session is half over, so that a screen on a wall stays signed in.
    /// </summary>
    public async Task RenewAsync(HttpContext context)
    {
        var old = BearerOf(context.Request) is null && TokenOf(context.Request) is { } token
            ? await accounts.FindSessionAsync(token, clock.NowUs(), context.RequestAborted)
            : null;
        if (old is not null && old.ExpiresUs - clock.NowUs() < LengthUs / 2)
            await StartAsync(context, old.Name, old.Role);
    }

    public async Task EndAsync(HttpContext context)
    {
        if (TokenOf(context.Request) is { } token)
            await accounts.EndSessionAsync(token, context.RequestAborted);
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

    private CookieOptions CookieOptionsFor(HttpContext context) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = config.Current.Auth.CookieSecure || origins.IsSecure(context),
    };
}
