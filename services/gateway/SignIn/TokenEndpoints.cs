using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.OpenApi;
using Egret.Gateway.Playback;
using Egret.Platform;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.Gateway.SignIn;

internal sealed record TokenJson(
    string Id,
    string Name,
    string Role,
    IReadOnlyList<string>? Cameras,
    string CreatedBy,
    double Created,
    double? Expires,
    double? LastUsed)
{
    public static TokenJson Of(ApiToken token) => new(
        token.Id,
        token.Name,
        token.Role,
        token.Grant.CameraList,
        token.CreatedBy,
        Microseconds.ToSeconds(token.CreatedUs),
        Seconds(token.ExpiresUs),
        Seconds(token.UsedUs));

    private static double? Seconds(long? us) => us is { } known ? Microseconds.ToSeconds(known) : null;
}

internal sealed record TokenMade(string Id, string Token);

internal static class TokenEndpoints
{
    private const int LongestDays = 3650;

    public static void MapTokens(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/api/tokens").WithTags("Users");
        api.MapGet("", ListAsync).Describe("The API tokens, without their secrets.");
        api.MapPost("", CreateAsync).Describe("Makes an API token, and shows it this once.").Takes<NewToken>();
        api.MapDelete("/{id}", RevokeAsync).Describe("Revokes an API token, and the tokens, keys and links made with it.");
    }

    private static async Task<IEnumerable<TokenJson>> ListAsync(TokenStore tokens, CancellationToken ct) =>
        (await tokens.ListAsync(ct)).Select(TokenJson.Of);

    private static async Task<TokenMade> CreateAsync(
        HttpRequest request, TokenStore tokens, LiveConfig config, CancellationToken ct)
    {
        var body = await JsonBody.ReadAsync<NewToken>(request, """{"name": "Wall screen", "role": "viewer", "days": 90}""");
        if (JsonBody.Name("name", body.Name) is not { Length: > 0 } name)
            throw HttpError.BadRequest("The body must give a name, which says what the token is for.");
        if (body.Days is <= 0 or > LongestDays)
            throw HttpError.BadRequest($"The days must be above 0 and at most {LongestDays}, or left out.");
        var (token, text) = await tokens.CreateAsync(
            name,
            Grant.Read(body.Role, body.Cameras, config.Current),
            request.HttpContext.Caller()!,
            body.Days is { } days ? TimeSpan.FromDays(days) : null,
            ct);
        request.HttpContext.Response.Headers.CacheControl = "no-store";
        return new(token.Id, text);
    }

    private static async Task<Done> RevokeAsync(string id, TokenStore tokens, CancellationToken ct) =>
        await tokens.RevokeAsync(id, ct) is { } revoked
            ? new(revoked.After($"The token {id} is revoked."))
            : throw new HttpErrorException(StatusCodes.Status404NotFound, "There is no such token.");

    private sealed record NewToken
    {
        public string? Name { get; init; }

        public string? Role { get; init; }

        public IReadOnlyList<string?>? Cameras { get; init; }

        public double? Days { get; init; }
    }
}
