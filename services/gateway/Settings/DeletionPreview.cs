using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Playback;
using Egret.Platform.Rpc;
using Egret.Store.Retention;

namespace Egret.Gateway.Settings;

/// <summary>Asks the recorders what a config would delete in bulk.</summary>
internal sealed class DeletionPreview(RetentionService.RetentionServiceClient retention, LiveConfig live)
{
    /// <summary>Empty if they do not answer. They hold such a deletion all the same.</summary>
    public async Task<List<HeldDeletionJson>> OfAsync(EgretConfig draft, CancellationToken ct)
    {
        var config = live.WithHubCameras(draft);
        var held = await BriefCall.OrNullAsync(
            options => retention.PreviewHeldAsync(
                new() { Footage = ConfiguredLimits.OfFootage(config), Pictures = ConfiguredLimits.OfPictures(config) }, options),
            ct,
            seconds: 10);
        return HeldDeletionJson.Of(held ?? new());
    }
}
