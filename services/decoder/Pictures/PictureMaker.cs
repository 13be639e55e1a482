using Egret.Config;
using Egret.Contracts;
using Egret.Platform;

namespace Egret.Decoder.Pictures;

/// <summary>Makes a JPEG of any moment, in the view's true shape.</summary>
internal sealed class PictureMaker(FrameSource frames)
{
    private readonly ConcurrencyGate encoding = PictureGate.For(Environment.ProcessorCount);

    /// <param name="watched">Null for a camera that is not analysed.</param>
    public async Task<Picture> MakeAsync(
        CameraConfig camera, WatchedCamera? watched, PictureRequest request, CancellationToken ct)
    {
        using var shaped = await frames.GetAsync(camera, watched, request, ct);
        using var turn = await encoding.EnterAsync(ct);
        var frame = shaped.Frame;
        return PictureRenderer.Render(frame, shaped.InTrueShape(camera.Detect.SizeFor(frame.Width, frame.Height)), request);
    }
}
