using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Decoder.Tests;

public sealed class DetectorFailureTests
{
    [Fact]
    public async Task A_detector_that_refuses_pictures_is_known_to_until_it_takes_one_though_nothing_moves()
    {
        var (media, detector, camera) =
            (await SyntheticClip.MakeAsync(SyntheticClip.Bars, 12), new RefusingDetector(), new CameraConfig());
        var finder = new ObjectFinder(detector, camera, NullLogger.Instance);
        using var pipeline = new CameraPipeline(camera, new(camera, null, NullLogger.Instance), finder, _ => default);

        await pipeline.FeedAsync(media[..60]);
        var during = finder.Failure;
        detector.Refuses = false;
        await pipeline.FeedAsync(media[60..]);

        Assert.Equal(("No device works.", null, 1), (during, finder.Failure, finder.Inferences));
    }

    private sealed class RefusingDetector : DetectorService.DetectorServiceClient
    {
        public bool Refuses { get; set; } = true;

        public override AsyncUnaryCall<DetectorList> ListDetectorsAsync(ListDetectorsRequest request, CallOptions options) =>
            Answer(new DetectorList { Detectors = { new DetectorInfo { Width = 416, Height = 416, Labels = { "person" } } } });

        public override AsyncUnaryCall<DetectResponse> DetectAsync(DetectRequest request, CallOptions options) =>
            Refuses ? throw new RpcException(new(StatusCode.Unavailable, "No device works.")) : Answer(new DetectResponse());

        private static AsyncUnaryCall<T> Answer<T>(T value) =>
            new(Task.FromResult(value), Task.FromResult(Metadata.Empty), () => Status.DefaultSuccess, () => [], () => { });
    }
}
