using System.Net;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Egret.Watsor.Http;

/// <summary>Guards every route: by the routes' own login if they have a password, and otherwise by Egret's sign-in.</summary>
internal sealed class LoginGate(
    LiveConfig config, ListenAddress pages, SignInService.SignInServiceClient gateway, TimeProvider clock)
{
    private static readonly TimeSpan GatewayTime = TimeSpan.FromSeconds(10);

    private readonly FailureThrottle throttle = new(clock);

    private enum Verdict
    {
        Admitted,
        WrongLogin,
        NeedsSignIn,
        Throttled,
        OtherCamera,
    }

    public static bool IsOpenToAll(EgretConfig config) =>
        config.Watsor?.Http is { } login && !HasPassword(login) && (!login.SignIn || OpenAccess.Admits(config, null));

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        (headers.CacheControl, headers.XContentTypeOptions) = ("no-store", "nosniff");
        var asking = new Asking(
            request.Headers.Authorization.ToString(),
            context.Connection.RemoteIpAddress,
            OpenAccess.IsForwarded(request.Headers),
            OpenAccess.MayBeRebound(config.Current.Auth, context),
            request.RouteValues["camera"] as string);
        var verdict = throttle.IsBlocked(asking.Client) ? Verdict.Throttled : await VerifyAsync(asking, context.RequestAborted);
        if (verdict == Verdict.Admitted)
        {
            await AccessWatch.AnswerAsync(context, () => next(context), ct => HoldsAsync(asking, ct), clock);
            return;
        }

        if (verdict == Verdict.WrongLogin && asking.Authorization != "")
            throttle.NoteFailure(asking.Client);
        if (verdict == Verdict.Throttled)
            headers.RetryAfter = $"{FailureThrottle.Interval.TotalSeconds:0}";
        else if (verdict != Verdict.OtherCamera)
            headers.WWWAuthenticate = "Basic realm=\"Access to Watsor\", charset=\"UTF-8\"";
        await RefusalOf(verdict).ExecuteAsync(context);
    }

    private static bool HasPassword(WatsorHttp login) => login.Password?.Reveal() is { Length: > 0 };

    private static IResult RefusalOf(Verdict verdict) => verdict switch
    {
        Verdict.Throttled => HttpError.Result(StatusCodes.Status429TooManyRequests, "Too many wrong passwords. Wait a minute."),
        Verdict.OtherCamera =>
            HttpError.Result(StatusCodes.Status403Forbidden, "This route shows a camera that this account may not see."),
        Verdict.NeedsSignIn => HttpError.Result(
            StatusCodes.Status401Unauthorized,
            "Sign in with one of Egret's API tokens as the password, or give these routes their own in watsor.http.password."),
        _ => HttpError.Result(StatusCodes.Status401Unauthorized, "Sign in with the user and password of Watsor's http section."),
    };

    private async Task<Verdict> VerifyAsync(Asking asking, CancellationToken ct)
    {
        var current = config.Current;
        if (current.Watsor?.Http is not { } login)
            return Verdict.WrongLogin;
        if (HasPassword(login) || !login.SignIn
            || (!asking.MayBeRebound && OpenAccess.Admits(current, asking.IsForwarded ? null : asking.Client)))
        {
            return login is { Username: null, Password: null } || BasicLogin.Fits(login, asking.Authorization)
                ? Verdict.Admitted
                : Verdict.WrongLogin;
        }

        if (asking.Authorization == "")
            return Verdict.NeedsSignIn;
        // This port has no TLS, so where the pages keep passwords off the network, it takes none.
        var reply = await gateway.CheckSignInAsync(
            new() { Authorization = asking.Authorization, Address = $"{asking.Client}", TokensOnly = pages.UsesTls(current.Tls) },
            deadline: DateTime.UtcNow + GatewayTime,
            cancellationToken: ct);
        return reply switch
        {
            { Throttled: true } => Verdict.Throttled,
            { Admitted: false } => Verdict.NeedsSignIn,
            // A route that names no camera tells of them all.
            _ => reply.EveryCamera || reply.Cameras.Contains(asking.Camera ?? "") ? Verdict.Admitted : Verdict.OtherCamera,
        };
    }

    private async Task<bool> HoldsAsync(Asking asking, CancellationToken ct)
    {
        try
        {
            return await VerifyAsync(asking, ct) == Verdict.Admitted;
        }
        catch (RpcException)
        {
            // The gateway is asked again in a moment.
            return true;
        }
    }

    private sealed record Asking(string Authorization, IPAddress? Client, bool IsForwarded, bool MayBeRebound, string? Camera);
}
