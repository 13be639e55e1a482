using System.Globalization;
using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.ClipApi.Playback;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Tokens;
using Egret.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.ClipApi.Stores;

internal static class CameraEndpoints
{
    private const int SnapshotSeconds = 15 * 60;

    public static void MapCameras(this IEndpointRouteBuilder clips)
    {
        clips.MapGet("/whoami", WhoAmIAsync).WithSummary("The key's store.");
        clips.MapGet("/cameras", ListAsync).WithSummary("The store's cameras, each with a signed link to its picture.");
        clips.MapGet("/cameras/{name}/snapshot.jpg", GetPictureAsync).WithSummary("A camera's picture now, by a signed link.");
    }

    public static void MapStoreCameras(this IEndpointRouteBuilder cameras) =>
        cameras.MapGet("", ListAsync).WithSummary("A store's cameras, for its key or a user.");

    private static Guid? StoreNamedIn(HttpRequest request) =>
        (request.RouteValues["id"] as string ?? request.Query["storeId"].FirstOrDefault()) is not { } text ? null
        : Guid.TryParse(text, out var id) ? id
        : throw ClipRefusal.Invalid("invalid_store", "storeId must be a UUID.");

    private static async Task<IResult> WhoAmIAsync(HttpContext context, ClipCallerResolver callers)
    {
        var caller = await callers.FindAsync(context);
        var shop = await callers.ShopOfAsync(caller, StoreNamedIn(context.Request), context.RequestAborted);
        return ClipJson.Reply(new
        {
            StoreId = shop.Id,
            StoreName = shop.Name,
            KeyName = caller.Key?.Name,
            caller.Key?.KeyPrefix,
            Scopes = caller.Key?.Scopes ?? StoreKeyRepository.ReadScope,
            KeyCreatedAt = caller.Key?.CreatedAt,
        });
    }

    private static async Task<IResult> ListAsync(
        HttpContext context,
        ClipCallerResolver callers,
        SiteDirectory sites,
        SigningSecret secret,
        PictureLinkGrants grants,
        RequestAddresses addresses,
        AuditLog audit,
        TimeProvider clock)
    {
        var (caller, ct) = (await callers.FindAsync(context), context.RequestAborted);
        var shop = await callers.ShopOfAsync(caller, StoreNamedIn(context.Request), ct);
        var (cameras, signer) = (await sites.CamerasAsync(shop, withState: true, ct), await secret.SignerAsync(ct));
        await audit.AddAsync(audit.Entry(shop.Id, "cameras", caller.Actor), ct);
        var endUs = clock.NowUs() + (SnapshotSeconds * Microseconds.PerSecond);
        var expiry = $"{(caller.Actor.With?.Limit(endUs) ?? endUs) / Microseconds.PerSecond}";
        var pass = await grants.OfAsync(caller.Actor, ct);
        return ClipJson.Reply(cameras.Select(camera => camera with
        {
            SnapshotUrl = $"{addresses.ClipsUrlFor(context)}/cameras/{Uri.EscapeDataString(camera.Name)}/snapshot.jpg" +
                $"?store={shop.Id}&exp={expiry}&by={pass}&sig={signer.Sign("snapshot", $"{shop.Id}", camera.Name, expiry, pass)}",
        }));
    }

    private static async Task GetPictureAsync(
        string name,
        HttpContext context,
        StoreRepository stores,
        SiteDirectory sites,
        SigningSecret secret,
        PictureLinkGrants grants,
        TimeProvider clock)
    {
        var (query, ct) = (context.Request.Query, context.RequestAborted);
        var (store, expiry, pass) = (query["store"].ToString(), query["exp"].ToString(), query["by"].ToString());
        if (!(await secret.SignerAsync(ct)).Verifies(query["sig"].ToString(), "snapshot", store, name, expiry, pass))
            throw new ClipRefusalException(403, "invalid_signature");
        if (long.Parse(expiry, CultureInfo.InvariantCulture) * Microseconds.PerSecond < clock.NowUs())
            throw new ClipRefusalException(410, "link_expired");
        if (!await grants.IsInForceAsync(pass, ct))
            throw new ClipRefusalException(410, "token_revoked");
        var shop = await stores.FindAsync(new(store), ct) ?? throw ClipRefusal.NotFound("store_not_found");
        await sites.For(shop, name).SendCurrentPictureAsync(shop, name, new AuditedResponse(context));
    }
}
