using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Pictures;
using Grpc.Core;

namespace Egret.Decoder;

internal sealed class DecoderRpc(LiveConfig config, CameraWatcher watcher, PictureMaker pictures, FrameStream stream)
    : DecoderService.DecoderServiceBase
{
    public override Task<Picture> GetPicture(PictureRequest request, ServerCallContext context)
    {
        // A camera that has left the config may still have footage.
        var camera = config.Current.Cameras.GetValueOrDefault(request.Camera)
            ?? (
                request.HasTimeUs
                    ? new() { Name = request.Camera }
                    : throw new RpcException(new(StatusCode.NotFound, "There is no such camera.")));
        var watched = watcher.Find(request.Camera);
        if (!request.HasTimeUs)
            watched?.OnPictureAsked();
        return pictures.MakeAsync(camera, watched, request, context.CancellationToken);
    }

    public override Task WatchFrames(
        WatchFramesRequest request, IServerStreamWriter<RawFrame> responseStream, ServerCallContext context) =>
        config.Current.Cameras.TryGetValue(request.Camera, out var camera)
            ? stream.SendAsync(camera, request, responseStream, context.CancellationToken)
            : throw new RpcException(new(StatusCode.NotFound, "There is no such camera."));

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
}
