using System.Globalization;
using System.Security.Claims;
using Egret.Config;
using Egret.Gateway.Http;
using Egret.Platform;
using Egret.Telemetry;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace Egret.Gateway.SignIn;

/// <summary>Finds who an HTTP request is from: a proxy's user, a token, a session, Basic credentials, or anyone.</summary>
internal sealed class SignInHandler(
    CredentialCheck credentials, Sessions sessions, Origins origins, MetricsToken metrics, LiveConfig config)
    : IAuthenticationHandler
{
    public const string Scheme = "Egret";

    private HttpContext context = null!;
    private bool throttled;

    public static IResult Throttled(HttpResponse response)
    {
        var seconds = FailureThrottle.Interval.TotalSeconds.ToString(CultureInfo.InvariantCulture);
        response.Headers.RetryAfter = seconds;
        return HttpError.Result(StatusCodes.Status429TooManyRequests, $"Too many failed sign-ins. Wait {seconds} seconds.");
    }

    public Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        this.context = context;
        return Task.CompletedTask;
    }

    public async Task<AuthenticateResult> AuthenticateAsync()
    {
        var result = await CheckAsync(context.RequestAborted);
        throttled = result.Throttled;
        if (result.Caller is not { } caller)
            return AuthenticateResult.NoResult();
        context.Features.Set(result);
        context.Features.Set(caller.Credential);
        var role = caller.Rights.Admin ? Rights.AdminRole : Rights.ViewerRole;
        var identity = new ClaimsIdentity([new(ClaimTypes.Name, caller.Name), new(ClaimTypes.Role, role)], Scheme);
        return AuthenticateResult.Success(new(new(identity), Scheme));
    }

    public Task ChallengeAsync(AuthenticationProperties? properties)
    {
        if (throttled)
            return Throttled(context.Response).ExecuteAsync(context);
        if (OpenAccess.Admits(config.Current, null))
            return OpenAccess.RebindingRefusal().ExecuteAsync(context);

        // Players send a password only once asked for it. A browser that is asked covers the page with its own dialog.
        var browser = context.Request.Headers.UserAgent.ToString().StartsWith("Mozilla/", StringComparison.Ordinal);
        context.Response.Headers.WWWAuthenticate = browser ? "Bearer" : "Basic realm=\"Egret\"";
        return HttpError.Result(StatusCodes.Status401Unauthorized, "Sign in first: POST /api/login, or use Basic auth.")
            .ExecuteAsync(context);
    }

    public Task ForbidAsync(AuthenticationProperties? properties) =>
        HttpError.Result(StatusCodes.Status403Forbidden, "Only an admin may do that.").ExecuteAsync(context);

    private async Task<AuthResult> CheckAsync(CancellationToken ct)
    {
        // First, since it needs no database, and metrics matter most while that is down.
        if (metrics.Admits(context))
            return new(Caller.Scraper);
        var (peer, headers) = (origins.PeerOf(context), context.Request.Headers);
        var mayBeRebound = OpenAccess.MayBeRebound(config.Current.Auth, context);
        if (ProxySignIn.CallerOf(config.Current, peer, headers) is { } named
            && (!mayBeRebound || OpenAccess.KnowsProxy(config.Current)))
        {
            var copy = new HeaderDictionary(new Dictionary<string, StringValues>(headers, StringComparer.OrdinalIgnoreCase));
            return new(named, _ => Task.FromResult(ProxySignIn.CallerOf(config.Current, peer, copy)));
        }

        if (!mayBeRebound
            && await credentials.CheckNetworkAsync(OpenAccess.IsForwarded(headers) ? null : peer, ct) is { Caller: { } } open)
        {
            return open;
        }

        if (Sessions.BearerOf(context.Request) is { } bearer && TokenStore.IsToken(bearer))
            return await credentials.CheckTokenAsync(bearer, ct);
        return await sessions.CheckAsync(context) is { Caller: { } } session
            ? session
            : await credentials.CheckBasicAsync(headers.Authorization, origins.ClientOf(context), ct);
    }
}
