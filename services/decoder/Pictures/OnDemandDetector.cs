using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Vision;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Decoder.Pictures;

/// <summary>Has places in one frame looked at on request, apart from the camera's own analysis.</summary>
internal sealed class OnDemandDetector(FrameSource frames, DetectorService.DetectorServiceClient detector)
{
    /// <param name="watched">Null for a camera that is not analysed.</param>
    public async Task<Observation> LookAsync(
        CameraConfig camera, WatchedCamera? watched, LookRequest request, CancellationToken ct)
    {
        if (await FinderAsync(camera, ct) is not { } finder)
            return new();
        using var shaped = await frames.GetAsync(camera, watched, new() { TimeUs = request.TimeUs }, ct);
        var findings = await finder.FindAsync(
            shaped.Frame, shaped.Aspect, [.. request.Places.Select(place => new SearchRegion(Rect.From(place), CropScale.Close))],
            ct);
        return new()
        {
            Examined = { findings.Examined.Select(region => region.ToBox()) },
            Sightings =
            {
                findings.Whole.Select(found => new Sighting
                {
                    Label = found.Label,
                    Score = found.Score,
                    Box = found.Box.ToBox(),
                    Appearance = Appearance.Of(shaped.Frame, found.Box),
                }),
            },
        };
    }

    /// <summary>Null while there is no model to ask. The camera's own finder is in use, and tells of faults.</summary>
    public async Task<ObjectFinder?> FinderAsync(CameraConfig camera, CancellationToken ct)
    {
        var finder = new ObjectFinder(detector, camera, NullLogger.Instance);
        await finder.RefreshAsync(timeUs: 0, ct);
        return finder.IsReady && camera.Detect.Enabled ? finder : null;
    }
}
