using System.Text.Json;
using Egret.Config;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.SignIn;

internal static class SignInEndpoints
{
    public static void MapSignIn(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api").WithTags("Sign-in");
        api.MapPost("/login", LoginAsync).AllowAnonymous().WithMetadata(new RequestSizeLimitAttribute(16 * 1024))
            .Describe("Starts a session, and sets its cookie.").Takes<Login>().Produces<Profile>();
        api.MapPost("/logout", (HttpContext context, Sessions sessions) => sessions.EndAsync(context)).ForViewers()
            .Describe("Ends the session, and those that it was renewed from.");
        api.MapGet("/profile", GetProfileAsync).ForViewers().Describe("Who is signed in, and what they may see.");
        routes.MapUsers();
        routes.MapTokens();
    }

    private static async Task<IResult> LoginAsync(
        HttpContext context, CredentialCheck credentials, Sessions sessions, Origins origins, LiveConfig config)
    {
        if (await ReadAsync(context.Request) is not { User: { } user, Password: { } password }
            || Math.Max(user.Length, password.Length) > CredentialCheck.MaxLength)
        {
            return HttpError.Result(
                StatusCodes.Status400BadRequest,
                $"Send JSON with the keys user and password, each of at most {CredentialCheck.MaxLength} characters.");
        }

        var result = await credentials.CheckAsync(user, password, origins.ClientOf(context), context.RequestAborted);
        if (result.Throttled)
            return SignInHandler.Throttled(context.Response);
        if (result.Caller is not { } caller)
            return HttpError.Result(StatusCodes.Status401Unauthorized, "Wrong name or password.");

        await sessions.StartAsync(context, caller, result);
        return TypedResults.Ok(Profile.Of(caller, config.Current));
    }

    private static async Task<Profile> GetProfileAsync(HttpContext context, Sessions sessions, LiveConfig config)
    {
        await sessions.RenewAsync(context);
        return Profile.Of(context.Caller()!, config.Current);
    }

    // Whatever the content type says, so that a plain curl -d works.
    private static async Task<Login?> ReadAsync(HttpRequest request)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<Login>(
                request.Body, JsonSerializerOptions.Web, request.HttpContext.RequestAborted);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Login(string? User, string? Password);

    /// <param name="LogoutUrl">Where a proxy's user signs out.</param>
    private sealed record Profile(
        string Username, string Role, bool Admin, IReadOnlyList<string> AllowedCameras, bool CanChangePassword, string? LogoutUrl)
    {
        public static Profile Of(Caller caller, EgretConfig config) => new(
            caller.Name,
            caller.Role,
            caller.Rights.Admin,
            [.. config.Cameras.Keys.Where(caller.Rights.Sees)],
            caller.Way == AuthMethod.Password,
            caller.Way == AuthMethod.Proxy && config.Proxy.LogoutUrl is { Length: > 0 } url ? url : null);
    }
}
