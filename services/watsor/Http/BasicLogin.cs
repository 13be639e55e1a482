using System.Security.Cryptography;
using System.Text;
using Egret.Config;
using Egret.Platform;
using Microsoft.AspNetCore.Http;

namespace Egret.Watsor.Http;

/// <summary>Asks on every route for whichever of the user and the password the config has.</summary>
internal sealed class BasicLogin(LiveConfig config, FailureThrottle throttle)
{
    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var (headers, client) = (context.Response.Headers, context.Connection.RemoteIpAddress);
        (headers.CacheControl, headers.XContentTypeOptions) = ("no-store", "nosniff");
        var login = config.Current.Watsor?.Http;
        if (login is { Username: null, Password: null })
            return next(context);
        if (throttle.IsBlocked(client))
        {
            headers.RetryAfter = $"{FailureThrottle.Interval.TotalSeconds:0}";
            return HttpError.Result(StatusCodes.Status429TooManyRequests, "Too many wrong passwords. Wait a minute.")
                .ExecuteAsync(context);
        }

        if (Offered(context.Request.Headers.Authorization.ToString()) is { } offered && login is not null)
        {
            // Browsers send UTF-8, and Home Assistant Latin-1.
            if (Fits(login, offered, Encoding.UTF8) || Fits(login, offered, Encoding.Latin1))
                return next(context);
            throttle.NoteFailure(client);
        }

        headers.WWWAuthenticate = "Basic realm=\"Access to Watsor\", charset=\"UTF-8\"";
        return HttpError.Result(StatusCodes.Status401Unauthorized, "Sign in with the user and password of Watsor's http section.")
            .ExecuteAsync(context);
    }

    private static byte[]? Offered(string header)
    {
        var bytes = new byte[header.Length];
        return header.StartsWith("Basic ", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(header["Basic ".Length..], bytes, out var length)
                ? bytes[..length]
                : null;
    }

    private static bool Fits(WatsorHttp login, byte[] offered, Encoding encoding) =>
        encoding.GetString(offered).Split(':', 2) is [var user, var password]
            && Same(login.Username, user) & Same(login.Password, password);

    private static bool Same(Secret? wanted, string offered) => wanted is null || CryptographicOperations.FixedTimeEquals(
        SHA256.HashData(Encoding.UTF8.GetBytes(wanted.Reveal())), SHA256.HashData(Encoding.UTF8.GetBytes(offered)));
}
