using Egret.Config;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.SignIn;

/// <param name="Cameras">Null: every camera.</param>
internal sealed record RoleJson(string Name, IReadOnlyList<string>? Cameras);

internal static class UserEndpoints
{
    public static void MapUsers(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api").WithTags("Users");
        api.MapGet("/users", (UserService users, CancellationToken ct) => users.ListAsync(ct)).Describe("The users.");
        api.MapPost("/users", AddAsync).Describe("Adds a user.").Takes<NewUser>();
        api.MapDelete("/users/{username}", RemoveAsync).Describe("Removes a user, with their tokens, keys and links.");
        api.MapPut("/users/{username}/role", SetRightsAsync).Describe("Replaces a user's role and cameras.").Takes<NewRights>();
        api.MapPut("/users/{username}/password", SetPasswordAsync).ForViewers()
            .Describe("Sets a password, and ends that user's other sessions, tokens, keys and links.")
            .Takes<NewPassword>().Produces<Done>();
        api.MapGet("/roles", ListRoles).Describe("The roles, and the cameras of each.");
    }

    private static IEnumerable<RoleJson> ListRoles(LiveConfig config) =>
        Rights.Roles(config.Current.Auth).Select(role => new RoleJson(role, config.Current.Auth.Roles.GetValueOrDefault(role)));

    private static async Task<User> AddAsync(HttpRequest request, UserService users, CancellationToken ct)
    {
        var body = await JsonBody.ReadAsync<NewUser>(
            request, """{"username": "ann", "password": "…", "role": "viewer", "cameras": ["door"]}""");
        return await users.AddAsync(body.Username, body.Password, body.Role, body.Cameras, ct);
    }

    private static async Task<Done> RemoveAsync(string username, UserService users, CancellationToken ct) =>
        new((await users.RemoveAsync(username, ct)).After($"The user {username} is removed."));

    private static async Task<User> SetRightsAsync(string username, HttpRequest request, UserService users, CancellationToken ct)
    {
        var body = await JsonBody.ReadAsync<NewRights>(request, """{"role": "viewer", "cameras": ["door"]}""");
        var role = body.Role ?? throw HttpError.BadRequest("The body must give role.");
        return (await users.SetRightsAsync(username, role, body.Cameras, ct)).User;
    }

    private static async Task<IResult> SetPasswordAsync(
        string username, HttpContext context, UserService users, CredentialCheck credentials, Sessions sessions, Origins origins)
    {
        var (caller, ct) = (context.Caller()!, context.RequestAborted);
        var own = caller.Way == AuthMethod.Password && caller.Name == UserService.Normal(username);
        if (!own && !caller.Rights.Admin)
            throw new HttpErrorException(StatusCodes.Status403Forbidden, "Only an admin may set another's password.");
        var body = await JsonBody.ReadAsync<NewPassword>(context.Request, """{"old_password": "…", "password": "…"}""");

        // As in Frigate, an admin need not give the old one: they could as well make another admin.
        if (own && (!caller.Rights.Admin || body.OldPassword is not null))
        {
            var result = await credentials.CheckAsync(caller.Name, body.OldPassword ?? "", origins.ClientOf(context), ct);
            if (result.Throttled)
                return SignInHandler.Throttled(context.Response);
            if (result.Caller is null)
                throw new HttpErrorException(StatusCodes.Status403Forbidden, "The current password is wrong.");
        }

        var revoked = await users.SetPasswordAsync(username, body.Password, body.KeepTokens == true, ct);
        if (own)
            await sessions.StartAsync(context, caller, proof: null);
        return TypedResults.Ok(new Done(revoked.After("The password is set.")));
    }

    private sealed record NewUser
    {
        public string? Username { get; init; }

        public string? Password { get; init; }

        public string? Role { get; init; }

        public IReadOnlyList<string?>? Cameras { get; init; }
    }

    private sealed record NewRights
    {
        public string? Role { get; init; }

        public IReadOnlyList<string?>? Cameras { get; init; }
    }

    private sealed record NewPassword
    {
        public string? OldPassword { get; init; }

        public string? Password { get; init; }

        public bool? KeepTokens { get; init; }
    }
}
