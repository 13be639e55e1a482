using Egret.Config;
using Egret.Contracts;
using Egret.Events.Jobs;
using Egret.Platform;
using Egret.Store.Events;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Egret.Events.Pictures;

/// <summary>
/// Takes one camera's event pictures from its detect stream. An event's first is worth decoding again, and trying again.
/// A tracker's better one is taken only while its frame is at hand, or a busy machine would fall ever further behind.
/// </summary>
internal sealed partial class DetectStreamPictures(
    string camera,
    PictureSaver saver,
    EventJobQueue queue,
    EventStore eventStore,
    EventWriter writer,
    DecoderService.DecoderServiceClient decoder,
    LiveConfig config,
    TimeProvider clock,
    ILogger<DetectStreamPictures> logger)
{
    private const int MostAtOnce = 16;
    private const long RecordedAfterUs = 2 * Microseconds.PerSecond;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public async Task RunAsync(CancellationToken ct)
    {
        // Several at once, before their frames are gone.
        var options = new ParallelOptions { MaxDegreeOfParallelism = MostAtOnce, CancellationToken = ct };
        while (true)
            await Parallel.ForEachAsync((await queue.WaitAsync(camera, PictureRules.Kind, ct)).Due, options, TakeAsync);
    }

    [LoggerMessage(LogLevel.Warning, "{Camera}: event {Id} has no picture: {Cause}")]
    private static partial void LogNoPicture(ILogger logger, string camera, string id, string cause);

    private async ValueTask TakeAsync(EventJob job, CancellationToken ct)
    {
        if (await eventStore.FindAsync(job.EventId, ct) is not { Event: var evt })
            return;
        try
        {
            await saver.SaveAsync(job, await MakeAsync(evt, Pose.Parser.ParseFrom(job.Body), job.Failures, ct), ct);
        }
        catch (Exception error) when (error is RpcException or IOException or UnauthorizedAccessException)
        {
            ct.ThrowIfCancellationRequested();
            if (!PictureRules.Lacks(evt))
            {
                await queue.RemoveAsync(job, ct);
                return;
            }

            await writer.UpdateAsync(evt.Id, PictureRules.MarkMissing, finished: null, ct);
            var cause = error is RpcException call ? $"the decoder answered {call.StatusCode}." : error.Message;
            if (!await queue.RetryAsync(job, ct))
                LogNoPicture(logger, camera, evt.Id, cause);
        }
    }

    private async Task<MadePictures> MakeAsync(Event evt, Pose pose, long failures, CancellationToken ct)
    {
        // Only a tracker's times are those of decoded frames. Another producer's alert cannot wait for the recording, so it
        // gets the present picture. A node's view may not be recorded, but its present picture is the last that it sent.
        var takesPresent = evt.Source != EventSource.Tracker
            && (clock.NowUs() - pose.TimeUs < RecordedAfterUs || (evt.Source == EventSource.Outpost && failures % 2 == 1));

        async Task<Picture> AskAsync(PictureRequest request)
        {
            (request.Camera, request.OnlyIfDecoded) = (camera, evt.Source == EventSource.Tracker && !PictureRules.Lacks(evt));
            if (!takesPresent)
                request.TimeUs = pose.TimeUs;
            return await decoder.GetPictureAsync(request, deadline: DateTime.UtcNow + Patience, cancellationToken: ct);
        }

        var quality = config.Current.Cameras.GetValueOrDefault(camera)?.Snapshots.Quality ?? 0;
        var made = await Task.WhenAll(
            AskAsync(new() { SquareAround = pose.Box, Height = PictureRules.ThumbnailHeight }),
            evt.Pictures.SnapshotWanted ? AskAsync(new() { Quality = quality }) : Task.FromResult(new Picture()));
        return new(PictureStatus.DetectStream, pose, made[0].Jpeg, made[1]);
    }
}
