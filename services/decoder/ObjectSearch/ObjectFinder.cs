using System.Diagnostics;
using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.Video;
using Egret.Platform;
using Egret.Vision;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Egret.Decoder.ObjectSearch;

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

    // A telephone that crosses the yard is something that the model cannot name.
    private readonly HashSet<string> ignored =
        [.. CocoLabels.All.Where(label => !LabelFamilies.Travels(label)).Except(camera.Objects.Track)];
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
                && camera.Objects.Track.Except(labels.Append(Found.UnknownLabel)).ToList() is [_, ..] unknown)
            {
                LogUnknownLabels(logger, camera.Name, string.Join(", ", unknown));
            }
        }
        catch (RpcException error) when (!ct.IsCancellationRequested)
        {
            Fail(error);
        }
    }

    /// <param name="aspect">The frame's true width over its height.</param>
    public async ValueTask<Findings> FindAsync(
        Frame frame, float aspect, IReadOnlyList<SearchRegion> regions, CancellationToken ct)
    {
        if (regions.Count == 0 || detectors?.Detectors is not [var model, ..])
            return Findings.None;
        Canvas canvas = new(model.Width, model.Height, model.SizeStep);
        var mosaic = new MosaicPlanner((int)MathF.Ceiling(frame.Height * aspect), frame.Height, canvas).Plan(regions);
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
            BlendBoxes = true,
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
        List<Finding> whole = [], cut = [];
        foreach (var detection in response.Detections.Where(detection => !ignored.Contains(detection.Label)))
        {
            var label = trucksAreCars && detection.Label == "truck" ? "car" : detection.Label;
            var found = Rect.From(detection.Box);
            if (mosaic.Locate(found) is not var (box, isCut, tile)
                || (tile.IsFlattened && LabelFamilies.Of(label) != LabelFamilies.Vehicle))
            {
                continue;
            }

            var pixels = MathF.Sqrt(found.Scale(mosaic.Width, mosaic.Height).Area);
            var isPoor = box.IsAtEdge || (tile.IsFlattened ? detection.Score < 0.6 : CropScale.IsPoor(label, pixels));
            (isCut ? cut : whole).Add(new(label, detection.Score, box) { PoorView = isPoor });
        }

        return Findings.From([.. mosaic.Tiles.Select(tile => tile.Crop)], whole, cut);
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
