using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Inputs;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Grpc.Core;

namespace Egret.Recorder.Live;

internal sealed class LiveService(
    LiveMediaRouter router, LiveConfig config, InputProber prober, StorageHealth? storage = null, SpaceUse? space = null)
    : RecorderService.RecorderServiceBase
{
    public override async Task Subscribe(
        SubscribeRequest request, IServerStreamWriter<MediaBatch> responseStream, ServerCallContext context)
    {
        if (!config.Current.Cameras.ContainsKey(request.Camera))
            throw new RpcException(new(StatusCode.NotFound, "No camera has this name."));
        await foreach (var batch in router.WatchAsync(request, context.CancellationToken))
        {
            if (context.CancellationToken.IsCancellationRequested)
                return;
            await responseStream.WriteAsync(batch);
        }
    }

    public override async Task<RecorderStatus> GetStatus(RecorderStatusRequest request, ServerCallContext context)
    {
        var status = new RecorderStatus(router.Status())
        {
            StorageFaults = { storage?.Failures ?? [] },
            StorageWarnings = { storage?.Warnings ?? [] },
        };
        if (request.WithVolumes && space is not null
            && await space.ReadAsync(status.Inputs, context.CancellationToken) is { } volume)
        {
            status.Volumes.Add(volume);
        }

        return status;
    }

    public override Task<ProbeReply> Probe(ProbeRequest request, ServerCallContext context) =>
        prober.ProbeAsync(request.Url, context.CancellationToken);
}
