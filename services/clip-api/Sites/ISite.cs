using Egret.ClipApi.Playback;
using Egret.ClipApi.Stores;
using Egret.ClipApi.Tokens;

namespace Egret.ClipApi.Sites;

/// <summary>A camera as the API lists it.</summary>
internal sealed record ListedCamera(
    string Name,
    int CameraNumber = 0,
    string? DisplayName = null,
    string? Zone = null,
    string? Manufacturer = null,
    string? Model = null,
    bool IsOnline = false,
    string? SnapshotUrl = null);

/// <summary>Where a store's video is: in this Egret, or in another.</summary>
internal interface ISite
{
    /// <param name="withState">Whether it matters which are online.</param>
    Task<List<ListedCamera>> CamerasAsync(Shop shop, bool withState, CancellationToken ct);

    /// <summary>
    /// Keeps the window's footage while the token lasts. Returns the token as it is to be stored, and the seconds recorded.
    /// </summary>
    Task<(ClipToken Token, double? FootageSeconds)> PrepareAsync(Shop shop, ClipToken token, CancellationToken ct);

    /// <param name="file">What follows the token in the URL.</param>
    Task SendAsync(Shop shop, ClipToken token, string file, AuditedResponse output);

    Task SendCurrentPictureAsync(Shop shop, string camera, AuditedResponse output);
}
