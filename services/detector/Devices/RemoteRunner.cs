using System.Diagnostics;
using Egret.Contracts;
using Egret.Detector.Inference;
using Egret.Detector.Runtimes;
using Egret.Imaging;
using Egret.Vision;
using Google.Protobuf;
using Grpc.Core;

namespace Egret.Detector.Devices;

/// <summary>Has a remote detector look at a JPEG.</summary>
internal delegate Task<DetectResponse> RemoteDetectCall(ForwardRequest request, CancellationToken ct);

/// <summary>Sends each picture, as a JPEG, to a detector on another machine.</summary>
internal sealed class RemoteRunner(string device, RemoteDetectCall forward) : IRunner
{
    public int MaxBatch => 1;

    public InferenceResults Detect(IReadOnlyList<InferenceRequest> looks)
    {
        var look = looks[0];
        var request = new ForwardRequest { Device = device, Jpeg = Encode(look.Image), MinScore = look.MinScore };
        var started = Stopwatch.GetTimestamp();
        using var patience = new CancellationTokenSource(DeviceSupervisor.Patience);
        try
        {
            var found = forward(request, patience.Token).GetAwaiter().GetResult().Detections
                .Select(each => new Found(each.Label, each.Score, Rect.From(each.Box).Intersect(Rect.Whole)))
                .Where(each => each.Score >= look.MinScore && each.Box.Area > 0 && look.Wants(each.Label));
            return new([[.. found.OrderByDescending(each => each.Score)]], Stopwatch.GetElapsedTime(started));
        }
        catch (Exception) when (patience.IsCancellationRequested)
        {
            throw new InferenceException("it does not answer");
        }
        catch (RpcException error)
        {
            throw new InferenceException(error.Status.Detail.TrimEnd('.'), error);
        }
    }

    public void Dispose()
    {
    }

    private static ByteString Encode(RgbImage image)
    {
        var (planes, area) = (image.Planes.Memory, image.Width * image.Height);
        var rgbx = new byte[4 * area];
        for (var channel = 0; channel < 3; channel++)
        {
            var plane = planes.Span.Slice(channel * area, area);
            for (var index = 0; index < area; index++)
                rgbx[(4 * index) + channel] = plane[index];
        }

        return UnsafeByteOperations.UnsafeWrap(Jpeg.FromRgbx(rgbx, image.Width, image.Height, new() { Quality = 92 }));
    }
}
