using Egret.Contracts;

namespace Egret.Recorder.Live;

/// <summary>What the cameras are sending now.</summary>
internal interface ILiveMedia
{
    /// <summary>
    /// Starts with the format and the packets since the last keyframe, or with an interruption if the input is offline,
    /// and lasts through reconnections. When cancelled, it hands over what it still holds and then ends without throwing.
    /// </summary>
    /// <param name="queueBytes">How far the reader may fall behind before packets are dropped and it is told so.</param>
    IAsyncEnumerable<MediaBatch> ReadAsync(SubscribeRequest request, long queueBytes, CancellationToken ct);
}
