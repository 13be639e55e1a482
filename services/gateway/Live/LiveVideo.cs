using Egret.Config;
using Egret.Contracts;
using Egret.Gateway.Http;
using Egret.Gateway.Live.Transcoding;
using Grpc.Core;

namespace Egret.Gateway.Live;

/// <summary>
/// Sends one viewer a camera's video, through outages and changes of format. Nothing is queued here: a slow viewer falls behind
/// in its source's bounded queue, which drops its packets and starts it again at a keyframe.
/// </summary>
internal sealed class LiveVideo(
    RecorderService.RecorderServiceClient recorder, SharedTranscodes transcodes, LiveConfig config, TimeProvider clock)
{
    public async Task SendAsync(LiveRequest request, LiveSocket socket, CancellationToken ct)
    {
        while (true)
        {
            config.RunningCamera(request.Camera);
            try
            {
                var status = await recorder.GetStatusAsync(new(), deadline: DateTime.UtcNow.AddSeconds(5), cancellationToken: ct);
                if ((request with { MaxFps = config.Current.Ui.LiveFps }).Choose(status.Inputs) is { } source)
                    await RelayAsync(request, source, socket, ct);
                else
                    await socket.SendOfflineAsync(WhyOffline(status, request.Camera), ct);
            }
            catch (RpcException) when (!ct.IsCancellationRequested)
            {
                await socket.SendOfflineAsync("The recorder does not answer.", ct);
            }

            await Task.Delay(TimeSpan.FromSeconds(0.5), clock, ct);
        }
    }

    private static string WhyOffline(RecorderStatus status, string camera) =>
        status.Inputs.FirstOrDefault(input => input.Camera == camera && input.Error.Length > 0)?.Error
            ?? "Connecting to the camera.";

    /// <summary>Returns when the source must be chosen again.</summary>
    private async Task RelayAsync(LiveRequest request, LiveSource source, LiveSocket socket, CancellationToken ct)
    {
        var batches = source.Transcoded ? transcodes.WatchAsync(source, ct) : recorder.WatchAsync(source, request.Audio, ct);
        LiveFragmenter? run = null;
        LiveFragmenter? announced = null;
        await foreach (var batch in batches)
        {
            foreach (var item in batch.Items)
            {
                var offline = item.Interruption is { Cause: not GapCause.ReaderFellBehind };
                if (offline || (item.Format is { } next && !request.Plays(next)))
                    return;
                if (item.Format is { } format)
                    run = new(request.Audio ? format : new(format) { Audio = null });
                else if (item.Packet is { } packet)
                    run?.Add(packet);
            }

            if (run?.Take() is not { } fragment)
                continue;
            if (announced != run)
                await socket.SendFormatAsync(source, run.Format, run.OriginUs!.Value, ct);
            announced = run;
            await socket.SendMediaAsync(fragment, ct);
        }
    }
}
