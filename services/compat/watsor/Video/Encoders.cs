using System.Threading.Channels;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Watsor.Drawing;
using Microsoft.Extensions.Logging;

namespace Egret.Watsor.Video;

/// <summary>Feeds drawn frames to encoders: one for a camera's output, and one that all viewers of a format share.</summary>
internal sealed partial class Encoders
{
    private const int QueuedChunks = 256;

    // A longer pause is cut out, rather than shown as a frozen picture.
    private const long LongestFilledUs = 3 * Microseconds.PerSecond;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly LiveConfig config;
    private readonly DrawnFrames frames;
    private readonly Rates rates;
    private readonly ILogger<Encoders> logger;
    private readonly Fanout<string, byte[]> mpegTs, jpegs;
    private string? lastFailure;

    public Encoders(LiveConfig config, DrawnFrames frames, Rates rates, ILogger<Encoders> logger)
    {
        (this.config, this.frames, this.rates, this.logger) = (config, frames, rates, logger);
        (mpegTs, jpegs) = (new(BroadcastAsync), new(MakeJpegsAsync));
    }

    public static bool Broadcasts(CameraConfig camera) => camera.Watsor.Encoder.Count > 0 && !HasOutput(camera);

    public static bool HasOutput(CameraConfig camera) => camera.Watsor.Output?.Reveal().Trim() is { Length: > 0 };

    /// <summary>A viewer who falls far behind is cut off, since the stream cannot skip.</summary>
    public IAsyncEnumerable<byte[]> WatchMpegTsAsync(string camera, CancellationToken ct) =>
        mpegTs.ReadAsync(camera, new(QueuedChunks), ct);

    public IAsyncEnumerable<byte[]> WatchJpegsAsync(string camera, CancellationToken ct) =>
        jpegs.ReadAsync(camera, new(2) { FullMode = BoundedChannelFullMode.DropOldest }, ct);

    /// <summary>Runs the camera's own encoder, until its settings change.</summary>
    /// <param name="starting">Called before each start of it.</param>
    public Task EncodeAsync(
        string camera, WatsorOutputs settings, Action<EncoderCommand> starting, Action<byte[]> publish, CancellationToken ct)
    {
        var command = new EncoderCommand(settings);
        var (everyUs, dueUs, checkedSettings) = (Microseconds.FromSeconds(1 / command.Fps), 0L, settings);

        // Frames are repeated or left out, so that the video runs at its true speed.
        int? Copies(DrawnFrame drawn)
        {
            if (!ReferenceEquals(drawn.Camera.Watsor, checkedSettings)
                && !ConfigJson.Same(checkedSettings = drawn.Camera.Watsor, settings))
            {
                return null;
            }

            if (drawn.IsNotice)
                return command.Target is null && dueUs > 0 ? 1 : 0;
            var (timeUs, copies) = (drawn.Frame.TimeUs, 0);
            dueUs = Math.Abs(timeUs - dueUs) > LongestFilledUs + everyUs ? timeUs : dueUs;
            for (; dueUs <= timeUs + (everyUs / 2); dueUs += everyUs, copies++)
                rates.Count(camera, Step.Encoding);
            return copies;
        }

        return FeedAsync(
            camera,
            Copies,
            frame =>
            {
                starting(command);
                return new(command, frame, Chunks.WholePackets, publish);
            },
            ct);
    }

    /// <param name="copies">How often a frame is written; null to end.</param>
    private async Task FeedAsync(
        string camera, Func<DrawnFrame, int?> copies, Func<RawFrame, EncoderProcess> start, CancellationToken ct)
    {
        EncoderProcess? encoder = null;
        try
        {
            await foreach (var drawn in frames.ReadAsync(camera, ct))
            {
                if (copies(drawn) is not { } count)
                    return;
                if (count > 0 && encoder is { } old && old.Size != (drawn.Frame.Width, drawn.Frame.Height))
                {
                    encoder = null;
                    await old.DisposeAsync();
                }

                for (; count > 0; count--)
                    await (encoder ??= start(drawn.Frame)).WriteAsync(drawn.Frame.Data.Memory, Patience, ct);
            }
        }
        finally
        {
            await (encoder?.DisposeAsync() ?? default);
        }
    }

    // ffmpeg makes a JPEG several times as fast as Skia does.
    private Task MakeJpegsAsync(string camera, Action<byte[]> publish, CancellationToken ct) => FeedAsync(
        camera,
        // It may hold one frame back, and the next notice is seconds away.
        drawn => drawn.IsNotice ? 2 : 1,
        frame => new(EncoderCommand.ForJpegs(frame), frame, Chunks.WholeJpeg, publish),
        ct);

    private async Task BroadcastAsync(string camera, Action<byte[]> publish, CancellationToken ct)
    {
        if (config.Current.Cameras.GetValueOrDefault(camera) is not { } current || !Broadcasts(current))
            return;
        try
        {
            await EncodeAsync(camera, current.Watsor, _ => { }, publish, ct);
        }
        catch (UserErrorException error)
        {
            // A player tries again and again.
            if (Interlocked.Exchange(ref lastFailure, error.Message) != error.Message)
                LogFailed(logger, camera, error.Message);
            throw;
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Camera}: MPEG-TS is not available. {Cause}")]
    private static partial void LogFailed(ILogger logger, string camera, string cause);
}
