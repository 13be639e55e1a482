using Egret.Alerting;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Notifier.Tests;

/// <summary>What the services say while all is well with the cameras door and yard.</summary>
internal static class WellServices
{
    private static readonly string[] Cameras = ["door", "yard"];

    public static ServiceAnswers Answers() => new(
        new(RecorderStub.Having(Cameras)),
        new(new() { Cameras = { Cameras.Select(name => new AnalysisStatus { Camera = name, Width = 640, Height = 360 }) } }),
        new(new() { Detectors = { new DetectorInfo { Model = "a.onnx", Labels = { "person", "car" } } } }),
        new(new() { Cameras = { Cameras.Select(name => new TrackingStatus { Camera = name }) } }),
        new(new() { LinkUrl = "https://nvr.example", Timezone = "UTC" }));
}

internal sealed class WellDecoder : DecoderService.DecoderServiceBase
{
    public override Task<DecoderStatus> GetStatus(DecoderStatusRequest request, ServerCallContext context) =>
        Task.FromResult(WellServices.Answers().Decoder.Value!);
}

internal sealed class WellDetector : DetectorService.DetectorServiceBase
{
    public override Task<DetectorList> ListDetectors(ListDetectorsRequest request, ServerCallContext context) =>
        Task.FromResult(WellServices.Answers().Detector.Value!);
}
