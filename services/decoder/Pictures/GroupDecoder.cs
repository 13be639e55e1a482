using Egret.Contracts;
using Egret.Decoder.Video;

namespace Egret.Decoder.Pictures;

/// <summary>Decodes from a keyframe up to one frame, with a decoder of its own.</summary>
internal static class GroupDecoder
{
    /// <summary>The frame of a time, or with none the last, from the last run of the items.</summary>
    public static async Task<ShapedFrame?> DecodeAsync(
        VideoDecoders decoders,
        List<MediaItem> items,
        long? timeUs,
        CancellationToken ct)
    {
        var start = items.FindLastIndex(item => item.Format is not null);
        if (start < 0)
            return null;
        var packets = items.Skip(start).Select(item => item.Packet).Where(packet => packet is { Audio: false }).ToList();
        var format = items[start].Format;
        try
        {
            return await TryAsync();
        }
        catch (NotSupportedException error)
        {
            decoders.FallBack(error.Message);
            return await TryAsync();
        }

        async Task<ShapedFrame?> TryAsync()
        {
            using var decoder = decoders.Open(format);
            return await NearestAsync(decoder, packets, timeUs, ct) is { } frame ? new(frame, format) : null;
        }
    }

    /// <summary>The last frame that is not after the time, or else the first.</summary>
    private static async Task<Frame?> NearestAsync(
        IVideoDecoder decoder,
        List<Packet> packets,
        long? timeUs,
        CancellationToken ct)
    {
        Frame? nearest = null;
        try
        {
            foreach (var packet in packets.Append(null))
            {
                await foreach (var frame in packet is null ? decoder.DrainAsync(ct) : decoder.DecodeAsync(packet, ct))
                {
                    ct.ThrowIfCancellationRequested();
                    var (kept, dropped) = nearest is not null && frame.TimeUs > timeUs ? (nearest, frame) : (frame, nearest);
                    dropped?.Dispose();
                    nearest = kept;
                }
            }

            return nearest?.Hold();
        }
        finally
        {
            nearest?.Dispose();
        }
    }
}
