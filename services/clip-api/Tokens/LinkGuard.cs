using Egret.ClipApi.Http;
using Egret.ClipApi.Stores;
using Egret.Platform;
using Egret.Store;
using Microsoft.AspNetCore.Http;

namespace Egret.ClipApi.Tokens;

/// <summary>Refuses a link whose maker's credential has ended, and cuts off a download when that happens midway.</summary>
internal sealed class LinkGuard(SigningSecret secret, ClipTokenRepository tokens, StoreRepository stores, TimeProvider clock)
    : IEndpointFilter
{
    public async ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var (http, ct) = (context.HttpContext, context.HttpContext.RequestAborted);
        var (kind, text) = http.Request.RouteValues["token"] is string token
            ? ("ct", token)
            : ("px", $"{http.Request.RouteValues["pass"]}");
        if ((await secret.SignerAsync(ct)).IdIn(kind, text) is not { } id)
            return await next(context);
        if (await tokens.IsRevokedAsync(id, ct))
            throw new ClipRefusalException(410, "token_revoked");

        object? result = null;
        await AccessWatch.AnswerAsync(http, async () => result = await next(context), later => HoldsAsync(id, later), clock);
        return result;
    }

    // A download that began in time may finish after the link has expired.
    private async Task<bool> HoldsAsync(string id, CancellationToken ct)
    {
        try
        {
            return !await tokens.IsRevokedAsync(id, ct)
                && await tokens.FindAsync(id, ct) is { } token
                && await stores.FindAsync(token.Store, ct) is { } shop
                && shop.Cameras?.Any(camera => camera.Name == token.Order.Camera) != false;
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            // While the database is down, nobody can have revoked it.
            return true;
        }
    }
}
