using System.Runtime.CompilerServices;
using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Grpc.Core;

namespace Egret.Tracker;

/// <summary>
/// The events of one camera that wait for pictures from its main stream. It asks for one frame at a time, and rests after
/// each for as long as keeps the cost low. When it is full, the oldest event keeps the detect stream's pictures.
/// </summary>
internal sealed class MainPictureQueue(string camera, DecoderService.DecoderServiceClient decoder, TimeProvider clock)
{
    private const int MostWaiting = 16;
    private const int MostScenes = 128;

    // How far from its best moment a picture may be. With a keyframe every few seconds, one is then usually in reach.
    private const long ReachUs = 3 * Microseconds.PerSecond;

    // By then the seconds after the best moment are in the recording, and a better moment has had its chance.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    // At 1080p, a picture costs about 70 ms of CPU, and each frame that leads to it 5 ms.
    private static readonly TimeSpan RestPerPicture = TimeSpan.FromSeconds(3), RestPerFrame = TimeSpan.FromSeconds(0.3);

    private readonly Lock gate = new();
    private readonly Queue<Scene> scenes = new();
    private readonly List<(Subject Subject, long SinceAt)> waiting = [];
    private readonly Nudge added = new(clock);
    private (int Width, int Height) detectSize;

    /// <param name="changes">As the tracker made them, with its own choice of the best moment.</param>
    public void Note(Scene scene, IReadOnlyList<EventChange> changes, CameraConfig settings)
    {
        if (!RecordsAnotherStream(settings))
            return;
        lock (gate)
        {
            if (scene.Objects.Count > 0)
                scenes.Enqueue(scene);
            while (scenes.TryPeek(out var oldest) && (scenes.Count > MostScenes || scene.TimeUs - oldest.TimeUs > ReachUs))
                scenes.Dequeue();
            waiting.ForEach(each => Follow(each.Subject, scene));
            foreach (var change in changes.Where(HasNewBest))
                Add(change.After);
        }
    }

    public async IAsyncEnumerable<MainPictures> MakeAllAsync([EnumeratorCancellation] CancellationToken ct)
    {
        while (true)
        {
            var (request, wait) = Next();
            if (request is null)
            {
                await added.WaitAsync(wait, ct);
                continue;
            }

            var made = await AskAsync(request, ct);
            lock (gate)
            {
                // An event that has been added anew meanwhile has a better moment.
                waiting.RemoveAll(each => request.Subjects.Any(asked =>
                    (asked.EventId, asked.Best.TimeUs) == (each.Subject.EventId, each.Subject.Best.TimeUs)
                    && made.Subjects.Any(pictured => pictured.EventId == asked.EventId)));
            }

            if (made.Subjects.Count > 0)
                yield return made;
            await Task.Delay(RestPerPicture + (made.FramesDecoded * RestPerFrame), clock, ct);
        }
    }

    private static bool RecordsAnotherStream(CameraConfig settings) =>
        settings.Record.Enabled
        && settings.Ffmpeg.InputFor(Role.Record) is { } main
        && settings.Ffmpeg.InputFor(Role.Detect) is { } sub
        && main.Path.Reveal() != sub.Path.Reveal();

    // The model could not find something unknown in the main stream either.
    private static bool HasNewBest(EventChange change) => change.After.Label != ObjectsConfig.UnknownLabel
        && (change.Kind == ChangeKind.New
            || change.Before.Best.TimeUs != change.After.Best.TimeUs
            || change.Before.Label == ObjectsConfig.UnknownLabel);

    private static void Follow(Subject subject, Scene scene)
    {
        if (Math.Abs(scene.TimeUs - subject.Best.TimeUs) <= ReachUs
            && subject.Path.Count < 2 * MostScenes
            && scene.Objects.FirstOrDefault(each => each.EventId == subject.EventId) is { } seen)
        {
            subject.Path.Add(new Pose { TimeUs = scene.TimeUs, Box = seen.Box, Score = seen.Score });
        }
    }

    private void Add(Event visit)
    {
        var subject = new Subject
        {
            EventId = visit.Id,
            Label = visit.Label,
            Best = visit.Best,
            WantsSnapshot = visit.HasSnapshot,
        };
        foreach (var scene in scenes)
            Follow(subject, scene);
        waiting.RemoveAll(each => each.Subject.EventId == visit.Id);
        if (waiting.Count == MostWaiting)
            waiting.RemoveAt(0);
        waiting.Add((subject, clock.GetTimestamp()));
        detectSize = (visit.FrameWidth, visit.FrameHeight);
        added.Call();
    }

    /// <summary>The oldest leaves the queue, whatever comes of it. The others go along, in case its frame suits them.</summary>
    private (MainPicturesRequest? Request, TimeSpan Wait) Next()
    {
        lock (gate)
        {
            if (waiting is not [var oldest, ..])
                return (null, Timeout.InfiniteTimeSpan);
            if (Settling - clock.GetElapsedTime(oldest.SinceAt) is var left && left > TimeSpan.Zero)
                return (null, left);
            var request = new MainPicturesRequest
            {
                Camera = camera,
                Subjects = { waiting.Select(each => each.Subject.Clone()) },
                ThumbnailHeight = Photographer.ThumbnailHeight,
                DetectWidth = detectSize.Width,
                DetectHeight = detectSize.Height,
            };
            waiting.RemoveAt(0);
            return (request, default);
        }
    }

    private async Task<MainPictures> AskAsync(MainPicturesRequest request, CancellationToken ct)
    {
        try
        {
            return await decoder.GetMainPicturesAsync(request, deadline: DateTime.UtcNow + Patience, cancellationToken: ct);
        }
        catch (RpcException)
        {
            // The main stream is offline, which is a fault of its own. The detect stream's pictures stay.
            ct.ThrowIfCancellationRequested();
            return new();
        }
    }
}
