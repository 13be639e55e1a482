using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Pictures;
using Grpc.Core;

namespace Egret.Decoder;

internal sealed class DecoderRpc(
    LiveConfig config,
    CameraWatcher watcher,
    PictureMaker pictures,
    MainPictureMaker mainPictures,
    OnDemandDetector onDemand,
    FrameStream stream) : DecoderService.DecoderServiceBase
{
    public override Task<Picture> GetPicture(PictureRequest request, ServerCallContext context)
    {
        // A camera that has left the config may still have footage.
        var camera = request.HasTimeUs
            ? config.Current.Cameras.GetValueOrDefault(request.Camera) ?? new() { Name = request.Camera }
            : Require(request.Camera);
        var watched = watcher.Find(request.Camera);
        if (!request.HasTimeUs)
            watched?.OnPictureAsked();
        return pictures.MakeAsync(camera, watched, request, context.CancellationToken);
    }

    public override Task WatchFrames(
        WatchFramesRequest request, IServerStreamWriter<RawFrame> responseStream, ServerCallContext context) =>
        stream.SendAsync(Require(request.Camera), request, responseStream, context.CancellationToken);

    public override Task<MainPictures> GetMainPictures(MainPicturesRequest request, ServerCallContext context) =>
        mainPictures.MakeAsync(Require(request.Camera), watcher.Find(request.Camera), request, context.CancellationToken);

    public override Task<Observation> Look(LookRequest request, ServerCallContext context) =>
        onDemand.LookAsync(Require(request.Camera), watcher.Find(request.Camera), request, context.CancellationToken);

    public override Task<DecoderStatus> GetStatus(DecoderStatusRequest request, ServerCallContext context) =>
        Task.FromResult(
            new DecoderStatus
            {
                Pid = Environment.ProcessId,
                Cameras =
                {
                    config.Current.Cameras.Values.Where(camera => camera.Enabled && watcher.Holds(camera.Name))
                        .Select(camera => watcher.StatusOf(camera.Name)),
                },
            });

    private CameraConfig Require(string camera) => config.Current.Cameras.GetValueOrDefault(camera)
        ?? throw new RpcException(new(StatusCode.NotFound, "There is no such camera."));
}
