using System.Globalization;
using System.Text.RegularExpressions;
using Egret.ClipApi.Audit;
using Egret.ClipApi.Http;
using Egret.ClipApi.Sites;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Egret.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.ClipApi.Playback;

/// <summary>What a token opens. The camera and the window come from its row, and never from the request.</summary>
internal static partial class PlayEndpoints
{
    public static void MapPlayback(this IEndpointRouteBuilder clips) => clips.MapGet("/play/{token}/{**file}", PlayAsync)
        .WithSummary("A token's master.m3u8, download.mp4 or snapshot.jpg.");

    /// <summary>Where the transcode proxy reads a clip, by a pass that no viewer is shown.</summary>
    public static void MapProxySource(this IEndpointRouteBuilder vod) => vod.MapGet(
        "/{pass}/{file}",
        async (string pass, string file, HttpContext context, WindowHls hls) =>
            await hls.SendAsync((await OpenAsync("px", pass, context)).Token, file, new(context)));

    private static async Task PlayAsync(
        string token, string? file, HttpContext context, SiteDirectory sites, AuditLog audit, RequestAddresses addresses)
    {
        var (clip, shop) = await OpenAsync("ct", token, context);
        if (file is null || !FileName().IsMatch(file))
            throw WindowHls.NoSuchFile();

        var (address, ct) = ($"{addresses.AddressOf(context)}", context.RequestAborted);
        var entry = audit.Entry(
            clip,
            file switch
            {
                "download.mp4" => "download",
                "snapshot.jpg" => "snapshot",
                _ => "view",
            },
            address);
        var output = entry.Action != "download"
            ? new AuditedResponse(context) { OnBegin = () => audit.AddViewAsync(entry, opening: file == "master.m3u8", ct) }
            : new AuditedResponse(context)
            {
                FileName = DownloadName(clip.Order),
                OnBegin = () =>
                    audit.AddAsync(
                        entry with
                        {
                            Detail = Downloads.WantsOverlay(context.Request) ? "overlay" : "stored",
                        },
                        ct),
                OnWhole = (sha256, bytes) => audit.CompleteAsync(entry, sha256, bytes, ct),
            };
        await sites.For(shop, clip.Order.Camera).SendAsync(shop, clip, file, output);
    }

    private static async Task<(ClipToken Token, Shop Shop)> OpenAsync(string kind, string text, HttpContext context)
    {
        var ct = context.RequestAborted;
        T Get<T>() where T : notnull => context.RequestServices.GetRequiredService<T>();
        if ((await Get<SigningSecret>().SignerAsync(ct)).IdIn(kind, text) is not { } id)
            throw ClipRefusal.NotFound("token_not_found");
        if (await Get<ClipTokenRepository>().FindAsync(id, ct) is not { } token || token.ExpiresUs <= Get<TimeProvider>().NowUs())
            throw new ClipRefusalException(410, "token_expired");

        // A key is revoked because someone else has it, and they may have made links already.
        var revoked = token.Caller.StartsWith("csk_", StringComparison.Ordinal)
            && await Get<StoreKeyRepository>().FindAsync(token.Caller, ct) is not { RevokedAt: null };
        return !revoked && await Get<StoreRepository>().FindAsync(token.Store, ct) is { } shop
            ? (token, shop)
            : throw new ClipRefusalException(410, "token_revoked");
    }

    private static string DownloadName(ClipOrder order)
    {
        var receipt = string.Concat(
            (order.ReceiptId ?? "").Take(60).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{receipt.Trim('-')}_{order.Camera}_{Microseconds.ToUtc(order.FromUs):yyyyMMdd'T'HHmmss'Z'}.mp4").TrimStart('_');
    }

    [GeneratedRegex(@"^(h264/)?[a-z][a-z0-9.-]{0,300}\z")]
    private static partial Regex FileName();
}
