using Egret.Contracts;

namespace Egret.Decoder.Video;

/// <param name="SkipSmoothing">Leaves out the loop filter, whose absence adds up until the next keyframe.</param>
/// <param name="SkipUnreferenced">Gives no frame if no other depends on it.</param>
internal readonly record struct DecodeShortcuts(bool SkipSmoothing, bool SkipUnreferenced);

/// <summary>Turns one stream's packets into frames, in the order they are shown. The caller disposes each frame.</summary>
internal interface IVideoDecoder : IDisposable
{
    string Name { get; }

    /// <summary>Whether it starts at once when a camera wakes, and libavcodec can be trusted to probe the stream.</summary>
    bool CanSleep { get; }

    /// <summary>Holds from the next packet on. A decoder may ignore it.</summary>
    void Allow(DecodeShortcuts shortcuts)
    {
    }

    /// <summary>The frames that are ready once this packet is in. A damaged packet gives none.</summary>
    /// <exception cref="NotSupportedException">Another kind of decoder has to do it.</exception>
    IAsyncEnumerable<Frame> DecodeAsync(Packet packet, CancellationToken ct);

    /// <summary>The frames still held back. After it, the next packet must be a keyframe.</summary>
    IAsyncEnumerable<Frame> DrainAsync(CancellationToken ct);

    /// <summary>Forgets everything. The next packet must be a keyframe.</summary>
    void Reset();
}
