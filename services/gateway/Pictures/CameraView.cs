using Egret.Contracts;
using Egret.Imaging;
using Egret.Platform.Rpc;
using Google.Protobuf;

namespace Egret.Gateway.Pictures;

/// <summary>What a camera sees now: the decoder's picture and the tracker's objects.</summary>
internal sealed class CameraView(DecoderService.DecoderServiceClient decoder, TrackerService.TrackerServiceClient tracker)
{
    public async Task<Picture> GetPictureAsync(string camera, PictureOptions options, CancellationToken ct)
    {
        var request = new PictureRequest { Camera = camera, Height = options.Height ?? 0, Quality = options.Quality };
        if (options.Boxes && await FindSceneAsync(camera, ct) is { } scene)
            request.Overlays.Add(scene.Objects.Select(seen => PictureOptions.OverlayOf(seen.Box, seen.Label, seen.Score)));

        var picture = await decoder.GetPictureAsync(request, deadline: DateTime.UtcNow.AddSeconds(10), cancellationToken: ct);
        if (options.StampOf(picture.TimeUs) is not { } stamp)
            return picture;
        var stamped = Jpeg.Edit(picture.Jpeg.Span, new() { Stamp = stamp, Quality = options.Quality });
        return new(picture) { Jpeg = ByteString.CopyFrom(stamped) };
    }

    /// <summary>Null while the tracker does not answer: a picture is worth having without its boxes.</summary>
    public Task<Scene?> FindSceneAsync(string camera, CancellationToken ct) =>
        BriefCall.OrNullAsync(options => tracker.GetSceneAsync(new() { Camera = camera }, options), ct, seconds: 1);
}
