using Egret.ClipApi.Http;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;
using Grpc.Core;

namespace Egret.ClipApi.Sites;

/// <summary>A store's view of its site: only its own cameras, under its own names for them.</summary>
internal sealed class SiteDirectory(LocalSite local, RemoteSite remote, ClipTokenRepository tokens)
{
    /// <summary>A camera that has been taken from the store is closed to the links that were made before.</summary>
    public ISite For(Shop shop, string camera) =>
        shop.Cameras?.Any(each => each.Name == camera) == false ? throw ClipRefusal.NotFound("camera_not_found") : SiteOf(shop);

    public async Task<List<ListedCamera>> CamerasAsync(Shop shop, bool withState, CancellationToken ct)
    {
        var there = await SiteOf(shop).CamerasAsync(shop, withState, ct);
        List<ListedCamera> listed = [];
        foreach (var (index, own) in (shop.Cameras ?? [.. there.Select(camera => new ShopCamera(camera.Name))]).Index())
        {
            if (there.Find(camera => camera.Name == own.Name) is not { } camera)
                continue;
            var number = own.CameraNumber ?? (camera.CameraNumber > 0 ? camera.CameraNumber : index + 1);
            var zone = own.Zone ?? camera.Zone;
            var usualName = (own is { CameraNumber: null, Zone: null } ? camera.DisplayName : null)
                ?? $"{number} · {zone ?? own.Name}";
            listed.Add(new(
                own.Name,
                number,
                own.DisplayName ?? usualName,
                zone,
                own.Manufacturer ?? camera.Manufacturer,
                own.Model ?? camera.Model,
                camera.IsOnline));
        }

        return listed;
    }

    /// <summary>Returns the seconds recorded, or null if the site cannot say now. It is then asked again later.</summary>
    public async Task<double?> PrepareAsync(Shop shop, ClipToken token, CancellationToken ct)
    {
        try
        {
            var (prepared, seconds) = await SiteOf(shop).PrepareAsync(shop, token, ct);
            if (!token.Prepared)
                await tokens.MarkPreparedAsync(prepared, ct);
            return seconds;
        }
        catch (Exception error) when (error is RpcException or ClipRefusalException && !ct.IsCancellationRequested)
        {
            return null;
        }
    }

    private ISite SiteOf(Shop shop) => shop.Remote is null ? local : remote;
}
