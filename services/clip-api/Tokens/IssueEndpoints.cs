using Egret.ClipApi.Http;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Stores;
using Egret.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Egret.ClipApi.Tokens;

internal static class IssueEndpoints
{
    public static void MapIssuing(this IEndpointRouteBuilder clips) =>
        clips.MapPost("/issue", IssueAsync).WithSummary("Makes links to a window of one camera's video.");

    private static async Task<IResult> IssueAsync(
        HttpContext context,
        ClipCallerResolver callers,
        RequestAddresses addresses,
        SiteDirectory sites,
        ClipTokenRepository tokens,
        SigningSecret secret,
        TimeProvider clock)
    {
        var (client, ct) = (addresses.AddressOf(context), context.RequestAborted);
        Issue issue;
        Shop shop;
        try
        {
            (issue, shop) = await ReadAsync(context, callers, sites);
        }
        catch (ClipRefusalException)
        {
            await tokens.CountAsync(client, ct);
            throw;
        }

        var token = await tokens.IssueAsync(issue, client, ct);
        var footageSeconds = await sites.PrepareAsync(shop, token, ct);
        var (text, order) = ((await secret.SignerAsync(ct)).TokenFor("ct", token.Id), token.Order);
        var folder = $"{addresses.ClipsUrlFor(context)}/play/{text}";
        return ClipJson.Reply(new
        {
            Token = text,
            ExpiresUtc = ClipJson.Utc(token.ExpiresUs),
            PlaybackUrl = $"{folder}/master.m3u8",
            DownloadUrl = $"{folder}/download.mp4",
            SnapshotUrl = $"{folder}/snapshot.jpg",
            FromUtc = ClipJson.Utc(order.FromUs),
            ToUtc = ClipJson.Utc(order.ToUs),
            CameraName = order.Camera,
            WindowSeconds = Microseconds.ToSeconds(order.ToUs - order.FromUs),
            FootageSeconds = footageSeconds,
            StillRecording = order.ToUs > clock.NowUs(),
        });
    }

    private static async Task<(Issue, Shop)> ReadAsync(HttpContext context, ClipCallerResolver callers, SiteDirectory sites)
    {
        var caller = await callers.FindAsync(context);
        var (store, order) = (await ClipJson.ReadAsync<IssueRequest>(context.Request)).Check();
        var idempotencyKey = ClipJson.Text("Idempotency-Key", context.Request.Headers["Idempotency-Key"], 120);
        var shop = await callers.ShopOfAsync(caller, store, context.RequestAborted);
        var cameras = await sites.CamerasAsync(shop, withState: false, context.RequestAborted);
        return cameras.Count == 0 ? throw ClipRefusal.NotFound("dvr_not_paired")
            : !cameras.Exists(camera => camera.Name == order.Camera) ? throw ClipRefusal.NotFound("camera_not_found")
            : (new Issue(shop.Id, caller.Actor, order, idempotencyKey), shop);
    }
}
