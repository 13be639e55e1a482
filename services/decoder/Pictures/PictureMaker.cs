using System.Runtime.InteropServices;
using System.Threading.RateLimiting;
using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Imaging;
using Egret.Vision;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Decoder.Pictures;

/// <summary>Makes a JPEG of any moment, from the cheapest source: a decoded frame, kept packets, or the recorder.</summary>
internal sealed class PictureMaker(RecorderMedia recorder) : IDisposable
{
    // Decoding takes ten times as long as encoding, and 15 MB, so those pictures queue apart.
    private readonly ConcurrencyLimiter decoding = Turns(Math.Max(1, Environment.ProcessorCount / 2));
    private readonly ConcurrencyLimiter encoding = Turns(Environment.ProcessorCount);

    /// <param name="watched">Null for a camera that is not analysed.</param>
    public async Task<Picture> MakeAsync(
        CameraConfig camera, WatchedCamera? watched, PictureRequest request, CancellationToken ct)
    {
        long? timeUs = request.HasTimeUs ? request.TimeUs : null;
        // Of a node's pictures, the analysis may be working off a backlog, or have skipped the last. The recorder has the newest.
        if (timeUs is null && HubCameras.ViewOf(camera) is not null)
            watched = null;
        using var frame = watched?.Pipeline.Recent.Find(timeUs)
            ?? (request.OnlyIfDecoded ? null : await DecodeAgainAsync(camera, watched, timeUs, request.Keyframe, ct))
            ?? throw new RpcException(timeUs is null
                ? new(StatusCode.Unavailable, $"{camera.Name} is offline.")
                : new(StatusCode.NotFound, $"{camera.Name} has no footage of that time."));
        using var turn = await WaitAsync(encoding, ct);
        return Render(frame, camera.Detect.SizeFor(frame.Width, frame.Height), request);
    }

    public void Dispose()
    {
        decoding.Dispose();
        encoding.Dispose();
    }

    private static ConcurrencyLimiter Turns(int count) => new(new() { PermitLimit = count, QueueLimit = 64 });

    private static async Task<RateLimitLease> WaitAsync(ConcurrencyLimiter turns, CancellationToken ct) =>
        await turns.AcquireAsync(1, ct) is { IsAcquired: true } turn
            ? turn
            : throw new RpcException(new(StatusCode.ResourceExhausted, "Too many pictures are being made. Ask again soon."));

    private async Task<Frame?> DecodeAgainAsync(
        CameraConfig camera, WatchedCamera? watched, long? timeUs, bool keyframe, CancellationToken ct)
    {
        var media = watched?.Pipeline.Recent.MediaFor(timeUs) is [_, ..] kept
            ? kept
            : await recorder.LeadingToAsync(camera.Name, timeUs, ct);
        if (keyframe)
            media = media[..(media.FindIndex(item => item.Packet is { Audio: false }) + 1)];
        using var turn = await WaitAsync(decoding, ct);
        // An event's thumbnail and its snapshot are of one frame.
        if (watched?.Pipeline.Recent.Find(timeUs) is { } meanwhile)
            return meanwhile;
        var frame = await DecodeAsync(watched?.Decoders ?? new(camera, null, NullLogger.Instance), media, timeUs, ct);
        if (frame is not null && frame.TimeUs == timeUs)
            watched?.Pipeline.Recent.OnSighted(frame);
        return frame;
    }

    private static unsafe Picture Render(Frame frame, (int Width, int Height) detect, PictureRequest request)
    {
        var part = request.Crop is { } crop && Rect.From(crop).Intersect(Rect.Whole) is { Area: > 0 } asked ? asked : Rect.Whole;
        var aspect = part.Width * detect.Width / (part.Height * detect.Height);
        var tallest =
            request.Height > 0
                ? Math.Min(request.Height, part.Height * Math.Max(frame.Height, detect.Height))
                : part.Height * detect.Height;
        var (width, height) = (Math.Max(1, (int)MathF.Round(tallest * aspect)), Math.Max(1, (int)MathF.Round(tallest)));

        // Not pooled: a pool would keep 8 MB for each thread that ever made a picture.
        var memory = NativeMemory.Alloc((nuint)(4L * width * height));
        try
        {
            var pixels = new Span<byte>(memory, checked(4 * width * height));
            using var rows = new RgbRows(frame, part, width, height);
            for (var y = 0; y < height; y++)
                rows.WriteRgbx(y, pixels[(4 * width * y)..]);
            var overlays = request.Overlays.Where(overlay => overlay.Box is not null).Select(overlay => new Overlay
            {
                Caption = overlay.Caption,
                Box = Rect.From(overlay.Box).Move(new(-part.Left, -part.Top)).Scale(1 / part.Width, 1 / part.Height).ToBox(),
            });
            var jpeg = Jpeg.FromRgbx(
                pixels,
                width,
                height,
                new() { Overlays = [.. overlays], Quality = request.Quality > 0 ? request.Quality : 70 });
            return new() { Jpeg = UnsafeByteOperations.UnsafeWrap(jpeg), TimeUs = frame.TimeUs, Width = width, Height = height };
        }
        finally
        {
            NativeMemory.Free(memory);
        }
    }

    private static async Task<Frame?> DecodeAsync(
        VideoDecoders decoders,
        List<MediaItem> items,
        long? timeUs,
        CancellationToken ct)
    {
        var start = items.FindLastIndex(item => item.Format is not null);
        if (start < 0)
            return null;
        var packets = items.Skip(start).Select(item => item.Packet).Where(packet => packet is { Audio: false }).ToList();
        try
        {
            using var decoder = decoders.Open(items[start].Format);
            return await NearestAsync(decoder, packets, timeUs, ct);
        }
        catch (NotSupportedException error)
        {
            decoders.FallBack(error.Message);
            using var decoder = decoders.Open(items[start].Format);
            return await NearestAsync(decoder, packets, timeUs, ct);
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
