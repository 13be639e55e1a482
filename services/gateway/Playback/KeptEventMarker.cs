using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Store.Events;

namespace Egret.Gateway.Playback;

/// <summary>The order of the steps is such that an event never shows as kept while its footage is unprotected.</summary>
internal sealed class KeptEventMarker(EventArchive archive, FootageService.FootageServiceClient footage, LiveConfig config)
{
    public async Task KeepAsync(Event evt, CancellationToken ct)
    {
        await footage.KeepAsync(EventFootage.Of(evt, config.Current), cancellationToken: ct);
        await archive.SetKeepAsync(evt.Id, true, CancellationToken.None);
    }

    /// <returns>Whether its footage had a mark.</returns>
    public async Task<bool> ReleaseAsync(string id, CancellationToken ct)
    {
        await archive.SetKeepAsync(id, false, ct);
        return (await footage.ReleaseAsync(new() { Id = id }, cancellationToken: CancellationToken.None)).WasKept;
    }
}
