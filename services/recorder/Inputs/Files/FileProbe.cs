using Egret.Platform;
using Egret.Recorder.Inputs.Ffmpeg;
using FFMpegCore;

namespace Egret.Recorder.Inputs.Files;

/// <summary>What ffprobe says of a video file.</summary>
/// <param name="CanCopy">Whether its packets can be used as they are.</param>
internal sealed record FileProbe(VideoInfo Info, bool CanCopy)
{
    /// <summary>The prefix keeps a name with a colon or a leading dash from being read as a protocol or an option.</summary>
    public static string[] InputArguments(string path, VideoHandling handling) =>
        ["-fflags", handling == VideoHandling.Copy ? "+genpts" : "-genpts", "-i", $"file:{Path.GetFullPath(path)}"];

    public static async Task<FileProbe> RunAsync(string path, CancellationToken ct)
    {
        var analysis = await AnalyseAsync(path, ct);

        // ffmpeg would show a text file as a terminal, and a song's cover as a film.
        var video = analysis.VideoStreams.FirstOrDefault(stream => stream.Disposition?.GetValueOrDefault("attached_pic") != true);
        if (video is not { Width: > 0 and int across, Height: > 0 and int down } || analysis.Format.FormatName == "tty")
            throw NotVideo(path);

        // These containers hold no presentation times, so only a decoder can put B-frames in order.
        var untimed = analysis.Format.FormatName is "avi" or "h264" or "hevc"
            && video.Profile?.Contains("Baseline", StringComparison.Ordinal) != true;
        var canCopy = video.Rotation == 0 && (video.CodecName == "mjpeg" || (video.CodecName is "h264" or "hevc" && !untimed));
        var (width, height) = Math.Abs(video.Rotation) % 180 == 90 ? (down, across) : (across, down);
        if (!canCopy)
            (width, height) = (width & ~1, height & ~1);
        var rate = video.AverageFrameRate is > 0 and < 1000 ? video.AverageFrameRate : video.RealFrameRate;
        return new(new(width, height, rate, video.Duration > TimeSpan.Zero ? video.Duration : analysis.Duration), canCopy);
    }

    private static async Task<IMediaAnalysis> AnalyseAsync(string path, CancellationToken ct)
    {
        if (!File.Exists(path))
            throw new UserErrorException($"{path} is not a file. Check the path.");
        try
        {
            // FFMpegCore pastes the name between quotes, so one that holds a quote goes by its descriptor.
            using var file = File.OpenHandle(path);
            var name = Path.GetFullPath(path);
            if (name.Contains('"', StringComparison.Ordinal))
                name = $"/proc/{Environment.ProcessId}/fd/{file.DangerousGetHandle()}";
            return await FFProbe.AnalyseAsync(name, cancellationToken: ct);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UserErrorException($"{path} may not be read by this user. Change its permissions.", error);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw error.GetBaseException() is System.ComponentModel.Win32Exception
                ? new UserErrorException(FfmpegProcess.NotInstalled, error)
                : NotVideo(path, error);
        }
    }

    private static UserErrorException NotVideo(string path, Exception? cause = null) =>
        new($"{path} is not a video file, or is damaged. Name one that ffmpeg can play, such as an MP4.", cause);
}
