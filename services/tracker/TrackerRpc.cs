using Egret.Config;
using Egret.Contracts;
using Grpc.Core;

namespace Egret.Tracker;

internal sealed class TrackerRpc(LiveConfig config, TrackerWorker worker) : TrackerService.TrackerServiceBase
{
    public override Task<Scene> GetScene(SceneRequest request, ServerCallContext context) =>
        config.Current.Cameras.ContainsKey(request.Camera)
            ? Task.FromResult(worker.SceneOf(request.Camera))
            : throw new RpcException(new(StatusCode.NotFound, "There is no such camera."));

    public override Task<TrackerStatus> GetStatus(TrackerStatusRequest request, ServerCallContext context) =>
        Task.FromResult(worker.Status());
}
