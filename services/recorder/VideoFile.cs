using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Egret.Contracts;
using Egret.Platform;
using Egret.Recorder.Inputs;
using Egret.Recorder.Inputs.Ffmpeg;
using Egret.Recorder.Inputs.Files;
using Egret.Recorder.Inputs.Timing;

namespace Egret.Recorder;

/// <param name="FrameRate">Frames a second, on average.</param>
/// <param name="Duration">Zero when the file does not say.</param>
public sealed record VideoInfo(int Width, int Height, double FrameRate, TimeSpan Duration);

/// <summary>
/// A video file, read as a camera's input would be. One that is not video throws <see cref="UserErrorException"/>.
/// </summary>
public static class VideoFile
{
    public static async Task<VideoInfo> ProbeAsync(string path, CancellationToken ct = default) =>
        (await FileProbe.RunAsync(path, ct)).Info;

    /// <summary>
    /// The file's formats and video packets, once and as fast as they are taken, with presentation times from 0.
    /// A codec that Egret does not store becomes H.264, frame for frame.
    /// </summary>
    public static async IAsyncEnumerable<MediaItem> ReadAsync(
        string path, [EnumeratorCancellation] CancellationToken ct = default)
    {
        var probe = await FileProbe.RunAsync(path, ct);
        var handling = probe.CanCopy ? VideoHandling.Copy : VideoHandling.EncodeFaithfully;
        var items = Channel.CreateBounded<MediaItem>(16);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
        var reading = DedicatedThread.RunAsync(() =>
        {
            try
            {
                foreach (var item in Read(path, handling, stop.Token))
                    items.Writer.WriteAsync(item, stop.Token).AsTask().GetAwaiter().GetResult();
            }
            finally
            {
                items.Writer.Complete();
            }
        });

        try
        {
            await foreach (var item in items.Reader.ReadAllAsync(ct))
                yield return item;
            await reading;
        }
        finally
        {
            await stop.CancelAsync();
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static IEnumerable<MediaItem> Read(string path, VideoHandling handling, CancellationToken ct)
    {
        using var ffmpeg = new FfmpegProcess(
            [.. FileProbe.InputArguments(path, handling), .. FfmpegOutput.Arguments(handling, AudioHandling.Drop)], ct);
        var nut = new NutReader(ffmpeg.Output);
        var found = false;
        if (nut.ReadTracks() is [var track])
        {
            var unknown = track.VideoCodec == VideoCodec.Unspecified && handling == VideoHandling.Copy;
            foreach (var item in unknown ? Read(path, VideoHandling.EncodeFaithfully, ct) : Items(nut, new(track)))
            {
                found = true;
                yield return item;
            }

            if (unknown)
                yield break;
        }

        var (succeeded, complaints) = (ffmpeg.WaitForExit() == 0, ffmpeg.ErrorLines);
        ct.ThrowIfCancellationRequested();
        var cause = complaints.LastOrDefault() ?? "it has no keyframe";
        if (!succeeded || !found)
            throw new UserErrorException($"{path} could not be read to its end ({cause}). Check that it plays.");
    }

    private static IEnumerable<MediaItem> Items(NutReader nut, NutVideo video)
    {
        var order = new DecodeOrder();
        StreamFormat? format = null;
        long startUs = 0;
        while (nut.ReadFrame() is var (_, stampUs))
        {
            if (video.Read(nut.Data) is not { } frame)
                continue;
            if (frame is { Keyframe: true, Format: not null } && !frame.Format.Equals(format))
            {
                startUs = format is null ? stampUs : startUs;
                yield return new() { Format = format = frame.Format };
            }

            // Frames shown before the first keyframe depend on pictures that the file lacks.
            if (format is null || stampUs < startUs)
                continue;
            var (timeUs, decodeUs) = order.Next(stampUs - startUs, frame.Reorder);
            var packet = new Packet { TimeUs = timeUs, DecodeTimeUs = decodeUs, Keyframe = frame.Keyframe, Data = frame.Data };
            yield return new() { Packet = packet };
        }
    }
}
