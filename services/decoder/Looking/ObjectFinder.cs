using System.Diagnostics;
using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Platform;
using Egret.Vision;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Egret.Decoder.Looking;

/// <param name="Cut">Things of which a crop showed only a part.</param>
internal sealed record Findings(IReadOnlyList<Rect> Examined, IReadOnlyList<Found> Whole, IReadOnlyList<Found> Cut)
{
    public static Findings None { get; } = new([], [], []);
}

/// <summary>
/// One camera's dealings with the detector. While that is away, nothing is examined, and the camera carries on.
/// </summary>
internal sealed partial class ObjectFinder(DetectorService.DetectorServiceClient detector, CameraConfig camera, ILogger logger)
{
    private const long RefreshEveryUs = 5_000_000;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    // Weak finds cannot start a track, but they keep one going through a partial occlusion.
    private readonly float minScore = (float)camera.Objects.Filters.Values.Select(filter => filter.MinScore).Append(0.15f).Min();

    // As in Frigate, whose users track "car" and expect vans.
    private readonly bool trucksAreCars = camera.Objects.Track.Contains("car") && !camera.Objects.Track.Contains("truck");
    private byte[] planes = [];
    private DetectorList? detectors;
    private long listedUs;

    /// <summary>Whether the detector has said that it has no model.</summary>
    public bool HasNoModel => detectors is { Detectors: [], Loading: false };

    public bool IsReady => detectors is { Detectors: [_, ..] };

    /// <summary>Why the detector's last answer did not come. Null once one has.</summary>
    public string? Failure { get; private set; }

    public long Inferences { get; private set; }

    public TimeSpan TimeWaited { get; private set; }

    public async ValueTask RefreshAsync(long timeUs, CancellationToken ct)
    {
        if (detectors is { Loading: false } && Math.Abs(timeUs - listedUs) < RefreshEveryUs)
            return;
        try
        {
            var known = detectors?.Detectors.FirstOrDefault()?.Labels;
            detectors = await detector.ListDetectorsAsync(new(), deadline: DateTime.UtcNow + Patience, cancellationToken: ct);
            listedUs = timeUs;
            if (detectors.Detectors.FirstOrDefault()?.Labels is { } labels && !labels.Equals(known)
                && camera.Objects.Track.Except(labels).ToList() is [_, ..] unknown)
            {
                LogUnknownLabels(logger, camera.Name, string.Join(", ", unknown));
            }
        }
        catch (RpcException error) when (!ct.IsCancellationRequested)
        {
            Fail(error);
        }
    }

    public async ValueTask<Findings> FindAsync(Frame frame, IReadOnlyList<Interest> interests, CancellationToken ct)
    {
        if (interests.Count == 0 || detectors?.Detectors is not [var model, ..])
            return Findings.None;
        var mosaic = new MosaicPlanner(frame.Width, frame.Height, new(model.Width, model.Height, model.SizeStep)).Plan(interests);
        if (planes.Length < mosaic.Bytes)
            planes = new byte[mosaic.Bytes];
        mosaic.Draw(frame, planes.AsSpan(0, mosaic.Bytes));
        var request = new DetectRequest
        {
            Image = new()
            {
                Width = mosaic.Width,
                Height = mosaic.Height,
                Planes = UnsafeByteOperations.UnsafeWrap(planes.AsMemory(0, mosaic.Bytes)),
            },
            MinScore = minScore,
            Caller = camera.Name,
            Labels = { camera.Objects.Track, trucksAreCars ? ["truck"] : [] },
        };
        using var span = Tracing.Continue("detect", ActivityKind.Client, Activity.Current.AsParent());
        request.TraceParent = span.AsParent();
        var askedAt = Stopwatch.GetTimestamp();
        try
        {
            var response = await detector.DetectAsync(request, deadline: DateTime.UtcNow + Patience, cancellationToken: ct);
            (Inferences, Failure) = (Inferences + 1, null);
            return Gather(mosaic, response);
        }
        catch (RpcException error) when (!ct.IsCancellationRequested)
        {
            // A call that failed may still be reading the buffer.
            planes = [];
            span?.SetStatus(ActivityStatusCode.Error, error.Status.Detail);
            Fail(error);
            return Findings.None;
        }
        finally
        {
            TimeWaited += Stopwatch.GetElapsedTime(askedAt);
        }
    }

    private Findings Gather(Mosaic mosaic, DetectResponse response)
    {
        List<Found> whole = [], cut = [];
        foreach (var detection in response.Detections)
        {
            var label = trucksAreCars && detection.Label == "truck" ? "car" : detection.Label;
            if (mosaic.Locate(Rect.From(detection.Box)) is var (box, isCut))
                (isCut ? cut : whole).Add(new(label, detection.Score, box));
        }

        // Crops overlap, so one thing may be found twice.
        whole = Suppression.KeepBest(whole, 0.5f);
        cut.RemoveAll(part => whole.Exists(found => part.Box.ShareIn(found.Box) > 0.6));
        return new([.. mosaic.Tiles.Select(tile => tile.Crop)], whole, cut);
    }

    private void Fail(RpcException error)
    {
        if (Failure is null)
            LogFailed(logger, camera.Name, error.Status.Detail);
        (Failure, detectors) = (error.Status.Detail, null);
    }

    [LoggerMessage(LogLevel.Warning, "{Camera}: the detector did not answer: {Cause} Objects are missed until it does.")]
    private static partial void LogFailed(ILogger logger, string camera, string cause);

    [LoggerMessage(LogLevel.Warning, "{Camera}: the model cannot find {Labels}. Correct objects.track, or use another model.")]
    private static partial void LogUnknownLabels(ILogger logger, string camera, string labels);
}
