using Egret.Config;
using Egret.Contracts;
using Egret.Media.Gstreamer;
using Egret.Platform;
using Microsoft.Extensions.Logging;

namespace Egret.Decoder.Video;

/// <summary>Chooses how one camera is decoded: by hardware if asked, else in process, else in an ffmpeg child.</summary>
internal sealed partial class VideoDecoders(
    CameraConfig camera, DecodeCrashTracker? crashTracker, ILogger logger, SingleFrameDecoderPool? loneDecoders = null)
{
    /// <summary>Above 8K.</summary>
    public const int MaxPixels = 64 << 20;

    private const int CrashesAllowed = 1;

    private IReadOnlyList<string> hwaccelArgs = camera.Ffmpeg.InputFor(Role.Detect)?.HwaccelArgs ?? [];
    private IReadOnlyList<string>? gstreamerElements;
    private bool inProcess = true;

    public IVideoDecoder Open(StreamFormat format)
    {
        if ((long)format.Width * format.Height is <= 0 or > MaxPixels)
        {
            throw new UserErrorException(
                $"A picture of {format.Width}x{format.Height} cannot be analysed. Give the detect role to a smaller stream.");
        }

        gstreamerElements ??= GstreamerDecoder.ElementsFor(camera.Ffmpeg.InputFor(Role.Detect), GstreamerTools.Has);
        if (gstreamerElements.Count > 0)
            return new GstreamerDecoder(format, gstreamerElements);
        if (hwaccelArgs.Count == 0 && crashTracker?.Crashes > CrashesAllowed)
            FallBack("it has crashed libavcodec twice");
        try
        {
            if (inProcess && hwaccelArgs.Count == 0)
                return new LibavDecoder(format, crashTracker);
        }
        catch (NotSupportedException error)
        {
            FallBack(error.Message);
        }

        return new FfmpegDecoder(format, camera.Detect.Fps, hwaccelArgs);
    }

    public SingleFrameDecoder OpenLone(StreamFormat format) => new(format, crashTracker, loneDecoders ?? new());

    /// <summary>Gives up the kind of decoder that <see cref="Open"/> has been giving.</summary>
    public void FallBack(string cause)
    {
        if (gstreamerElements is [_, ..])
        {
            LogNoGstreamer(logger, camera.Name, cause);
            gstreamerElements = [];
            return;
        }

        if (hwaccelArgs.Count > 0)
        {
            LogNoHardware(logger, camera.Name, cause);
            hwaccelArgs = [];
            return;
        }

        if (inProcess)
            LogFallback(logger, camera.Name, cause);
        inProcess = false;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Camera}: hardware decoding failed ({Cause}), so the CPU decodes it. Correct or remove hwaccel_args."
    )]
    private static partial void LogNoHardware(ILogger logger, string camera, string cause);

    [LoggerMessage(LogLevel.Warning, "{Camera}: GStreamer's decoder failed ({Cause}), so Egret's own decodes it.")]
    private static partial void LogNoGstreamer(ILogger logger, string camera, string cause);

    [LoggerMessage(LogLevel.Warning, "{Camera}: {Cause}, so an ffmpeg child decodes it. That costs more, and never sleeps.")]
    private static partial void LogFallback(ILogger logger, string camera, string cause);
}
