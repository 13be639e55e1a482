using Egret.Contracts;
using Egret.Events.Jobs;
using Grpc.Core;

namespace Egret.Events.Pictures;

/// <summary>
/// Replaces one camera's event pictures from its recorded stream. It asks for one frame at a time, and rests after each for
/// as long as keeps the cost low.
/// </summary>
internal sealed class MainStreamPictures(
    string camera,
    PictureSaver saver,
    SubjectPaths paths,
    EventJobQueue queue,
    DecoderService.DecoderServiceClient decoder,
    TimeProvider clock)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    // At 1080p, a picture costs about 70 ms of CPU, and each frame that leads to it 5 ms.
    private static readonly TimeSpan RestPerPicture = TimeSpan.FromSeconds(3), RestPerFrame = TimeSpan.FromSeconds(0.3);

    public static JobKind Kind { get; } = new("main-picture", MostWaiting: 16);

    public async Task RunAsync(CancellationToken ct)
    {
        while (true)
        {
            var (due, later) = await queue.WaitAsync(camera, Kind, ct);
            await Task.Delay(RestPerPicture + (await TakeAsync([.. due, .. later], ct) * RestPerFrame), clock, ct);
        }
    }

    /// <summary>The first job decides on the frame, and the others go along in case it suits them.</summary>
    /// <returns>How many frames were decoded.</returns>
    private async Task<int> TakeAsync(List<EventJob> jobs, CancellationToken ct)
    {
        var request = MainPicturesRequest.Parser.ParseFrom(jobs[0].Body);
        request.Subjects.Clear();
        request.Subjects.AddRange(jobs.Select(job => paths.Complete(MainPicturesRequest.Parser.ParseFrom(job.Body).Subjects[0])));
        var framesDecoded = 0;
        try
        {
            var made = await decoder.GetMainPicturesAsync(request, deadline: DateTime.UtcNow + Patience, cancellationToken: ct);
            framesDecoded = made.FramesDecoded;
            foreach (var subject in made.Subjects)
            {
                await saver.SaveAsync(
                    jobs.First(job => job.EventId == subject.EventId),
                    new(PictureStatus.MainStream, subject.Pose, subject.Thumbnail, new() { Jpeg = made.Snapshot }),
                    ct);
            }
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.Unavailable)
        {
            // As just after a restart, when the decoder or the model is not yet there.
            await queue.RetryAsync(jobs[0], ct);
            return 0;
        }
        catch (Exception error) when (error is RpcException or IOException or UnauthorizedAccessException)
        {
            // The main stream was offline or the disk is full, which is a fault of its own. The detect stream's pictures stay.
            ct.ThrowIfCancellationRequested();
        }

        await queue.RemoveAsync(jobs[0], ct);
        return framesDecoded;
    }
}
