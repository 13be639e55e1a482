using Egret.Config;
using Egret.Contracts;
using Egret.Media.Gstreamer;
using Egret.Os;
using Egret.Platform;
using Egret.Recorder.Inputs.Ffmpeg;

namespace Egret.Recorder.Inputs.Gstreamer;

/// <summary>
/// Reads an input through a GStreamer child. An ffmpeg child takes its output, so that whatever the pipeline gives is
/// stored, or converted, as from any other camera.
/// </summary>
internal sealed class GstreamerReader(InputSettings settings, GstreamerConfig keys, FfmpegReader ffmpeg)
{
    private const int KeptLines = 32;
    private const int DiscoverySeconds = 10;

    private StreamKinds? discovered;
    private int refusals;

    // A pipeline waits in silence for sound that the camera does not have.
    private bool doubtsAudio;

    public async Task ReadAsync(Connection connection, CancellationToken ct)
    {
        try
        {
            Func<bool, List<string>> build = _ => RawPipeline.Build(keys.RawPipeline);
            var audio = AudioHandling.Copy;
            if (keys.RawPipeline.Count == 0)
            {
                var pipeline = new InputPipeline(settings.Path, keys, refusals);
                var kinds = await KindsAsync(pipeline, connection, ct);
                var isSilent = doubtsAudio && discovered?.HasSound == false;
                build = withAudio => pipeline.Build(kinds, records: settings.Audio, withAudio && !isSilent, GstreamerTools.Has);
                if (keys.AudioPipeline.Count == 0 && kinds.Audio is not (null or "audio/mpeg"))
                    audio = AudioHandling.Encode;
            }

            await ffmpeg.ReadPipedAsync(
                (withAudio, to) => new Launched(build(withAudio), to, this, connection, ct), audio, connection, ct);
        }
        catch (InputException error) when (error.Cause == GapCause.PasswordRefused)
        {
            refusals++;
            throw;
        }
        finally
        {
            // The camera may have been set to another codec.
            discovered = connection.HasFrames ? discovered : null;
            doubtsAudio |= !connection.HasFrames && ct.IsCancellationRequested && keys.AudioFormat != GstreamerConfig.NoAudio;
        }
    }

    private static string NotInstalled(string program, string package) =>
        $"{program} is not installed, or is not on the PATH. Install it: apt install {package}.";

    private async Task<StreamKinds> KindsAsync(InputPipeline pipeline, Connection connection, CancellationToken ct)
    {
        var stated = StreamKinds.Stated(keys);
        var knowsAudio = !settings.Audio || (!doubtsAudio && (stated.Audio is not null || keys.AudioPipeline.Count > 0));
        if (!pipeline.IsDiscoverable || (stated.Video is not null && knowsAudio))
            return stated;
        if (discovered is null)
        {
            connection.StallSeconds = 3 * DiscoverySeconds;
            discovered = await DedicatedThread.RunAsync(() => Discover(pipeline.Url!, ct));
            connection.StartOver();
        }

        if (doubtsAudio && stated.Audio is not null && discovered is { Audio: var found } && found != stated.Audio)
        {
            connection.Log.Notice($"Its sound is {found}, which is read instead. Correct audio_format.");
            stated = stated with { Audio = found };
        }

        // Where discovery fails, the pipeline finds the video by itself, or says what is wrong better than discovery does.
        return new(stated.Video ?? discovered?.Video, stated.Audio ?? discovered?.Audio);
    }

    private static StreamKinds? Discover(string url, CancellationToken ct)
    {
        // It has no way to be told TCP but the scheme.
        var overTcp = url.StartsWith("rtsp://", StringComparison.Ordinal) ? url.Insert("rtsp".Length, "t") : url;
        using var discoverer = new ChildProgram(
            GstreamerTools.StartInfo(GstreamerTools.Discoverer, ["-v", "-t", $"{DiscoverySeconds}", overTcp]),
            error => new UserErrorException(
                NotInstalled(GstreamerTools.Discoverer, "gstreamer1.0-plugins-base-apps")
                    + " Or set video_format and audio_format.",
                error),
            KeptLines,
            ct: ct);
        using var report = new StreamReader(discoverer.Output, leaveOpen: true);
        var kinds = StreamKinds.Discovered(report.ReadToEnd());
        ct.ThrowIfCancellationRequested();
        return kinds.Video is null ? null : kinds;
    }

    private InputException Explain(string[] lines) =>
        GstreamerErrors.Explain(lines, [settings.Path, .. keys.InputOptions, .. keys.RawPipeline]);

    private sealed class Launched : IUpstream
    {
        private readonly ChildProgram child;
        private readonly GstreamerReader reader;

        public Launched(List<string> pipeline, Stream to, GstreamerReader reader, Connection connection, CancellationToken ct)
        {
            this.reader = reader;
            connection.StartOver();
            child = new(
                GstreamerTools.Launching(pipeline),
                error => new UserErrorException(NotInstalled(GstreamerTools.Launch, "gstreamer1.0-tools"), error),
                KeptLines,
                ct: ct);
            // It ends with either child, and both end with the attempt.
            _ = DedicatedThread.RunAsync(() => Copy(child.Output, to));
        }

        public InputException? Failure() =>
            child.WaitForExit(TimeSpan.FromSeconds(1)) is null or 0 ? null : reader.Explain(child.ErrorLines);

        public void Dispose() => child.Dispose();

        private static void Copy(Stream from, Stream to)
        {
            try
            {
                using (to)
                    from.CopyTo(to);
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                // ffmpeg has ended, and says why.
            }
        }
    }
}
