using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Decoder.Video;
using Egret.Recorder;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Decoder.Tests;

/// <summary>Small synthetic clips, and a pipeline to play them through. With no model, it reports motion as objects.</summary>
internal static class SyntheticClip
{
    public const string H264 = "-c:v libx264 -preset ultrafast -sc_threshold 0 -bf 0";
    public const string Bars = "smptehdbars=s=320x180:r=10,noise=alls=5:allf=t";

    /// <summary>A white figure that walks for a while.</summary>
    public static string Visit(double from, double seconds) => $"{Bars}[scene];color=white:s=20x50:r=10[figure];"
        + $"[scene][figure]overlay=x=170+30*(t-{from}):y=40:enable='gte(t,{from})*lt(t,{from + seconds})'";

    public static async Task<List<MediaItem>> MakeAsync(string graph, int seconds, string encoding = $"{H264} -g 20") =>
        await VideoFile
            .ReadAsync(
                await Stage.MakeAsync("film.mkv", ["-f", "lavfi", "-i", graph, "-t", $"{seconds}", .. encoding.Split(' ')]))
            .ToListAsync();

    public static CameraPipeline Pipeline(
        List<Observation> seen,
        CameraConfig? camera = null,
        DecodeCrashTracker? crashTracker = null,
        bool watched = false,
        Func<bool>? isBehind = null,
        SingleFrameDecoderPool? pool = null)
    {
        camera ??= new();
        return new(
            camera,
            new(camera, crashTracker, NullLogger.Instance, pool),
            new ObjectFinder(new NoModel(), camera, NullLogger.Instance),
            observation =>
            {
                seen.Add(observation);
                return default;
            })
        {
            IsWatched = () => watched,
            IsBehind = isBehind ?? (() => false),
        };
    }

    public static async Task<List<Observation>> ObserveAsync(IEnumerable<MediaItem> media, CameraConfig? camera = null)
    {
        List<Observation> seen = [];
        using var pipeline = Pipeline(seen, camera);
        await pipeline.FeedAsync(media);
        await pipeline.FinishRunAsync(default);
        return seen;
    }

    public static async Task FeedAsync(this CameraPipeline pipeline, IEnumerable<MediaItem> media)
    {
        foreach (var item in media)
            await pipeline.FeedAsync(item, default);
    }

    public static double Seconds(this Observation observation) => Microseconds.ToSeconds(observation.TimeUs);

    private sealed class NoModel : DetectorService.DetectorServiceClient
    {
        public override AsyncUnaryCall<DetectorList> ListDetectorsAsync(ListDetectorsRequest request, CallOptions options) =>
            new(
                Task.FromResult(new DetectorList()),
                Task.FromResult(Metadata.Empty),
                () => Status.DefaultSuccess,
                () => [],
                () => { });
    }
}
