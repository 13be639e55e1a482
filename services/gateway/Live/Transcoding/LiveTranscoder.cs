using Egret.Contracts;
using Egret.Media.Mp4;
using Egret.Media.Transcoding;

namespace Egret.Gateway.Live.Transcoding;

/// <summary>Converts one run of an input to H.264 of at most 720p. Its sound goes around ffmpeg, untouched.</summary>
internal sealed class LiveTranscoder(RecorderService.RecorderServiceClient recorder)
{
    private static readonly string[] InputOptions = ["-probesize", "32", "-threads", "2", "-copyts", "-f", "mp4"];

    private static readonly string[] OutputOptions =
    [
        "-preset", "ultrafast", "-tune", "zerolatency", "-crf", "26", "-force_key_frames", "expr:gte(t,n_forced*2)",
        "-flush_packets", "1", "-f", "flv",
    ];

    /// <summary>Returns when the run ends.</summary>
    /// <exception cref="TranscodeException">ffmpeg failed.</exception>
    public async Task RunAsync(LiveSource source, Action<MediaItem> output, CancellationToken ct)
    {
        using var running = CancellationTokenSource.CreateLinkedTokenSource(ct);
        await using var items = recorder.WatchAsync(source, audio: true, running.Token)
            .SelectMany(batch => batch.Items)
            .GetAsyncEnumerator(running.Token);
        if (!await items.MoveNextAsync() || items.Current.Format is not { } format)
            return;
        if (!await items.MoveNextAsync() || items.Current.Packet is not { Audio: false, Keyframe: true } first)
            return;

        var (width, height) = H264Output.Fit(format.Width, format.Height, 1280, 720);
        await using var ffmpeg = new FfmpegFilter(
            "ffmpeg", InputOptions, [.. H264Output.Within(1280, 720, source.MaxFps), .. OutputOptions]);
        var feeding = FeedAsync(items, new(new(format) { Audio = null }), ffmpeg.Input, output, running.Token);
        try
        {
            await foreach (var item in FlvVideo.ReadAsync(ffmpeg.Output, first.DecodeTimeUs, ct))
            {
                if (item.Format is { } made)
                    (made.Width, made.Height, made.Aspect, made.Audio) = (width, height, format.Aspect, format.Audio);
                output(item);
            }

            await ffmpeg.EnsureSuccessAsync(ct);
        }
        finally
        {
            await running.CancelAsync();
            await feeding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>
    /// However it ends, it closes ffmpeg's input, which ends ffmpeg; the viewers then look for the cause themselves.
    /// </summary>
    private static async Task FeedAsync(
        IAsyncEnumerator<MediaItem> items, LiveFragmenter video, Stream input, Action<MediaItem> output, CancellationToken ct)
    {
        await using (input)
        {
            await input.WriteAsync(FragmentedMp4.Init(video.Format), ct);
            do
            {
                if (items.Current.Packet.Audio)
                    output(items.Current);
                video.Add(items.Current.Packet);
                if (video.Take() is { } fragment)
                    await input.WriteAsync(fragment, ct);
            }
            while (await items.MoveNextAsync() && items.Current.Packet is not null);
        }
    }
}
