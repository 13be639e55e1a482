using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Playback;
using Egret.Store.Retention;
using Grpc.Core;

namespace Egret.Gateway.Settings;

/// <summary>Asks the recorders what a config would delete in bulk.</summary>
internal sealed class DeletionPreview(RetentionService.RetentionServiceClient retention, LiveConfig live)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Empty if they do not answer. They hold such a deletion all the same.</summary>
    public async Task<List<HeldDeletionJson>> OfAsync(EgretConfig draft, CancellationToken ct)
    {
        var config = live.WithHubCameras(draft);
        try
        {
            return HeldDeletionJson.Of(await retention.PreviewHeldAsync(
                new() { Footage = ConfiguredLimits.OfFootage(config), Pictures = ConfiguredLimits.OfPictures(config) },
                deadline: DateTime.UtcNow + Patience,
                cancellationToken: ct));
        }
        catch (RpcException) when (!ct.IsCancellationRequested)
        {
            return [];
        }
    }
}
