using System.Runtime.CompilerServices;
using Egret.Contracts;

namespace Egret.Gateway.Live;

internal static class RecorderStream
{
    /// <summary>An input's media from its last keyframe, with no delay for batching.</summary>
    public static async IAsyncEnumerable<MediaBatch> WatchAsync(
        this RecorderService.RecorderServiceClient recorder, LiveSource source, bool audio,
        [EnumeratorCancellation] CancellationToken ct)
    {
        using var call = recorder.Subscribe(
            new() { Camera = source.Camera, Role = source.Role, IncludeAudio = audio }, cancellationToken: ct);
        while (await call.ResponseStream.MoveNext(ct))
            yield return call.ResponseStream.Current;
    }
}
