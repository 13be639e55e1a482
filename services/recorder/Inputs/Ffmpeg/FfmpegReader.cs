using Egret.Contracts;
using Egret.Recorder.Inputs.Audio;
using Egret.Recorder.Inputs.Devices;
using Egret.Recorder.Inputs.Files;
using Google.Protobuf;

namespace Egret.Recorder.Inputs.Ffmpeg;

/// <summary>Reads an input through an ffmpeg child. It copies first, and encodes only what turns out to need it.</summary>
internal sealed class FfmpegReader(InputSettings settings)
{
    // A playlist delivers its video in bursts, a segment apart.
    private const int StallSeconds = 20;

    private int refusals;
    private bool failedWithAudio;
    private bool audioHadSecondChance;

    /// <summary>Starts another program, which writes to ffmpeg's input.</summary>
    public delegate IUpstream StartUpstream(bool withAudio, Stream to);

    public async Task ReadFileAsync(string path, Connection connection, CancellationToken ct)
    {
        if (CaptureDevice.IsNamedBy(path))
        {
            var (input, handling) = await DedicatedThread.RunAsync(() => CaptureDevice.Open(settings, ct));
            await ReadAsync(_ => input, handling, null, connection, ct);
            return;
        }

        // Anything whose format must be named can be neither probed nor looped.
        if (settings.InputArgs.Contains("-f"))
        {
            await ReadAsync(_ => [.. settings.InputArgs, "-i", path], VideoHandling.Copy, new(connection.Clock), connection, ct);
            return;
        }

        var video = (await FileProbe.RunAsync(path, ct)).CanCopy ? VideoHandling.Copy : VideoHandling.EncodeLive;
        await ReadAsync(
            handling => ["-stream_loop", "-1", .. settings.InputArgs, .. FileProbe.InputArguments(path, handling)],
            video, new(connection.Clock), connection, ct);
    }

    /// <param name="paced">The URL names a file, which plays in a loop.</param>
    public async Task ReadUrlAsync(CameraUrl url, bool paced, Connection connection, CancellationToken ct)
    {
        var scheme = url.Address.Scheme;
        var escapes = scheme is "rtsp" or "rtsps" or "http" or "https" && url.Logins.Count > 0;

        // The timeout ends a child that outlives a killed Egret on a silent connection.
        string[] defaults = scheme is "rtsp" or "rtsps" ? ["-rtsp_flags", "prefer_tcp"]
            : settings.InputArgs.Count == 0 ? ["-rw_timeout", "60000000"]
            : [];
        string[] input =
        [
            .. defaults, "-analyzeduration", "2000000", .. settings.InputArgs,
            "-i", escapes ? url.With(url.Logins[refusals % url.Logins.Count]) : settings.Path.Reveal().Trim(),
        ];
        try
        {
            await ReadAsync(_ => input, VideoHandling.Copy, paced ? new(connection.Clock) : null, connection, ct);
        }
        catch (InputException error) when (error.Cause == GapCause.PasswordRefused)
        {
            refusals++;
            throw;
        }
    }

    /// <summary>Reads the Matroska that another program writes.</summary>
    /// <param name="audio">What to try first.</param>
    public Task ReadPipedAsync(StartUpstream upstream, AudioHandling audio, Connection connection, CancellationToken ct) =>
        ReadAsync(
            _ => ["-protocol_whitelist", "pipe", "-analyzeduration", "500000", "-f", "matroska", "-i", "pipe:0"],
            new Plan(VideoHandling.Copy, audio, upstream), null, connection, ct);

    private Task ReadAsync(
        Func<VideoHandling, string[]> input, VideoHandling video, Pacer? pacer, Connection connection, CancellationToken ct) =>
        ReadAsync(input, new Plan(video, AudioHandling.Copy), pacer, connection, ct);

    private Task ReadAsync(
        Func<VideoHandling, string[]> input, Plan first, Pacer? pacer, Connection connection, CancellationToken ct) =>
        DedicatedThread.RunAsync(() =>
        {
            connection.StallSeconds = StallSeconds;
            var plan = first with
            {
                Video = settings.VideoFilter is null ? first.Video : VideoHandling.EncodeLive,
                Audio = settings.Audio && !failedWithAudio ? first.Audio : AudioHandling.Drop,
            };
            failedWithAudio = false;
            try
            {
                while (true)
                    plan = Run(input(plan.Video), plan, pacer, connection, ct);
            }
            catch (Exception error) when (error is not InputException { Cause: not GapCause.StreamUnusable })
            {
                // Sound that is broken, or announced and never sent, stops ffmpeg before the first frame.
                failedWithAudio = plan.Audio != AudioHandling.Drop && !connection.HasFrames;
                throw;
            }
            finally
            {
                audioHadSecondChance &= failedWithAudio;
            }
        });

    /// <summary>Runs one child, and returns the plan for the next.</summary>
    private Plan Run(string[] input, Plan plan, Pacer? pacer, Connection connection, CancellationToken ct)
    {
        using var ffmpeg = new FfmpegProcess(
            [.. input, .. FfmpegOutput.Arguments(plan.Video, plan.Audio, settings.VideoFilter)], ct);
        using var upstream = plan.Upstream?.Invoke(plan.Audio != AudioHandling.Drop, ffmpeg.Input);
        var nut = new NutReader(ffmpeg.Output);
        var frames = 0;
        if (nut.ReadTracks() is [var video, ..] tracks)
        {
            connection.Reached = true;
            var audio = tracks is [_, { IsAac: true } sound] ? AacConfig.Read(sound.CodecConfig) : null;
            var needed = plan with
            {
                Video = video.VideoCodec == VideoCodec.Unspecified ? VideoHandling.EncodeLive : plan.Video,
                Audio = tracks.Count > 1 && audio is null ? plan.Audio + 1 : plan.Audio,
            };
            if (needed == plan && settings.Audio && plan.Audio == AudioHandling.Drop && !audioHadSecondChance)
            {
                // The last attempt may have failed only because the camera was still down.
                audioHadSecondChance = true;
                return plan with { Audio = AudioHandling.Copy };
            }

            if (needed != plan)
                return needed;
            connection.ExpectAudio(audio);
            frames = Pump(nut, new(video), pacer, connection, ct);
        }

        var (succeeded, complaints) = (ffmpeg.WaitForExit() == 0, ffmpeg.ErrorLines);
        ct.ThrowIfCancellationRequested();
        if (pacer is not null && frames > 1)
        {
            pacer.Rewind();
            return plan;
        }

        if (frames == 0 && upstream?.Failure() is { } cause)
            throw cause;
        var failure = succeeded || frames > 0 ? InputException.Closed() : FfmpegErrors.Explain(complaints, settings);

        // NUT cannot name every codec, and ffmpeg says so before it writes anything.
        return failure.Cause != GapCause.StreamUnusable || !FfmpegErrors.IsAboutOutput(complaints) ? throw failure
            : plan.Audio != AudioHandling.Drop ? plan with { Audio = plan.Audio + 1 }
            : plan.Video == VideoHandling.Copy ? plan with { Video = VideoHandling.EncodeLive }
            : throw failure;
    }

    private static int Pump(NutReader nut, NutVideo video, Pacer? pacer, Connection connection, CancellationToken ct)
    {
        var frames = 0;
        while (nut.ReadFrame() is var (track, timeUs))
        {
            var (stampUs, lateUs) = pacer?.WaitFor(timeUs, track.IsVideo, ct) ?? (timeUs, 0);
            var arrivalUs = connection.Clock.NowUs() - lateUs;
            if (!track.IsVideo)
            {
                connection.AddAudio(ByteString.CopyFrom(nut.Data), stampUs, arrivalUs);
            }
            else if (video.Read(nut.Data) is { } frame)
            {
                frames++;
                connection.AddVideo(frame, stampUs, arrivalUs);
                connection.Publish();
            }
        }

        return frames;
    }

    private readonly record struct Plan(VideoHandling Video, AudioHandling Audio, StartUpstream? Upstream = null);
}
