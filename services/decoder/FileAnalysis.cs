using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Microsoft.Extensions.Logging;

namespace Egret.Decoder;

public static class FileAnalysis
{
    /// <summary>Observes media as a live camera's would be, sleep and all, but as fast as it can and skipping nothing.</summary>
    /// <returns>The inferences that it took.</returns>
    public static async Task<long> RunAsync(
        IAsyncEnumerable<MediaItem> media,
        CameraConfig camera,
        DetectorService.DetectorServiceClient detector,
        Func<Observation, ValueTask> observe,
        ILogger logger,
        CancellationToken ct)
    {
        var finder = new ObjectFinder(detector, camera, logger);
        using var pipeline = new CameraPipeline(camera, new(camera, null, logger), finder, observe);
        await foreach (var item in media.WithCancellation(ct))
            await pipeline.FeedAsync(item, ct);
        await pipeline.FinishRunAsync(ct);
        return finder.Inferences;
    }
}
