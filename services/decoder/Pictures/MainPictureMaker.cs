using Egret.Config;
using Egret.Contracts;
using Egret.Decoder.ObjectSearch;
using Egret.Platform;
using Egret.Vision;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Egret.Decoder.Pictures;

/// <summary>
/// Makes event pictures from the recorded stream. Its clock is not the detect stream's, so each object is looked for in
/// the frame itself, and one that is not found there gets no picture.
/// </summary>
internal sealed class MainPictureMaker(RecorderMedia recorder, OnDemandDetector onDemand)
{
    private const int UsualMostRows = 1440;

    // Apart from the other pictures, of which an event's first must not wait for these.
    private readonly ConcurrencyGate turns = PictureGate.For(1);

    /// <param name="watched">Null for a camera that is not analysed.</param>
    public async Task<MainPictures> MakeAsync(
        CameraConfig camera, WatchedCamera? watched, MainPicturesRequest request, CancellationToken ct)
    {
        if (request.Subjects.Count == 0
            || request.Subjects.SelectMany(subject => subject.Path.Append(subject.Best)).Any(pose => pose?.Box is null))
        {
            throw new RpcException(new(StatusCode.InvalidArgument, "It takes a subject, and a box in each pose."));
        }

        using var turn = await turns.EnterAsync(ct);
        if (await onDemand.FinderAsync(camera, ct) is not { } finder)
            return camera.Detect.Enabled ? throw new RpcException(new(StatusCode.Unavailable, "No model is ready.")) : new();
        var paths = request.Subjects.Select(subject => new SubjectPath(subject)).ToList();
        var (startUs, endUs) = paths[0].GoodSpan;
        var media = await CheapestFrame.FindAsync(recorder.RecordedAsync(camera.Name, startUs, endUs, ct), paths[0].IsGoodAt);
        if (media is not [{ Format: var format }, .., { Packet: var wanted }] || !IsBetter(format, request))
            return new();

        var made = new MainPictures { FramesDecoded = media.Count - 1 };
        using var shaped = await GroupDecoder.DecodeAsync(
            watched?.Decoders ?? new(camera, null, NullLogger.Instance), media, wanted.TimeUs, ct);
        if (shaped?.Frame is not { } frame)
            return made;
        paths.RemoveAll(path => path != paths[0] && !path.IsGoodAt(frame.TimeUs));
        var places = paths.ConvertAll(path => new SearchRegion(
            path.PlaceAt(frame.TimeUs),
            Rect.From(path.Subject.Best.Box),
            path.Subject.Label == LabelFamilies.Person ? CropScale.Glance : CropScale.Close));
        var findings = await finder.FindAsync(frame, shaped.Aspect, places, ct);

        var whole = shaped.InTrueShape((frame.Width, frame.Height));
        foreach (var path in paths)
        {
            if (path.Among(findings.Whole, frame.TimeUs) is not { } pose)
                continue;
            var thumbnail = PictureRenderer.Render(
                frame, whole, new() { SquareAround = pose.Box, Height = request.ThumbnailHeight });
            made.Subjects.Add(new PicturedSubject { EventId = path.Subject.EventId, Pose = pose, Thumbnail = thumbnail.Jpeg });
            if (path.Subject.WantsSnapshot && made.Snapshot.IsEmpty)
            {
                var rows = Math.Max(UsualMostRows, camera.Snapshots.Height ?? 0);
                var style = new PictureRequest { Height = rows, Quality = camera.Snapshots.Quality };
                made.Snapshot = PictureRenderer.Render(frame, whole, style).Jpeg;
            }
        }

        return made;
    }

    // An upright stream of a wide view is squeezed, as a DVR's 960x1080 is.
    private static bool IsBetter(StreamFormat main, MainPicturesRequest request) =>
        (long)main.Width * main.Height > (long)request.DetectWidth * request.DetectHeight
        && !(main.TrueAspect() < 1 && request.DetectWidth > request.DetectHeight);
}
