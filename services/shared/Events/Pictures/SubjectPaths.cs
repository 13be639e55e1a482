using Egret.Config;
using Egret.Contracts;
using Egret.Events.Jobs;
using Google.Protobuf;

namespace Egret.Events.Pictures;

/// <summary>
/// Follows where one camera's objects go around their best moments, by which they are found again in the recorded stream.
/// A job stores the path up to that moment, and that is what is left after a restart.
/// </summary>
public sealed class SubjectPaths(TimeProvider clock)
{
    private const int MostScenes = 128;

    // How far from its best moment a picture may be. With a keyframe every few seconds, one is then usually in reach.
    private const long ReachUs = 3 * Microseconds.PerSecond;

    // By then the seconds after the best moment are in the recording, and a better moment has had its chance.
    private const long SettlingUs = 4 * Microseconds.PerSecond;

    private readonly Lock gate = new();
    private readonly Queue<Scene> scenes = new();
    private readonly List<Subject> subjects = [];

    /// <param name="changes">As the tracker made them, with its own choice of the best moment.</param>
    /// <returns>A job for each event that has a new best moment.</returns>
    public IReadOnlyList<EventJob> Note(Scene scene, IReadOnlyList<EventChange> changes, CameraConfig settings)
    {
        if (!RecordsAnotherStream(settings))
            return [];
        lock (gate)
        {
            if (scene.Objects.Count > 0)
                scenes.Enqueue(scene);
            while (scenes.TryPeek(out var oldest) && (scenes.Count > MostScenes || scene.TimeUs - oldest.TimeUs > ReachUs))
                scenes.Dequeue();
            subjects.ForEach(subject => Follow(subject, scene));
            return [.. changes.Where(HasNewBest).Select(change => Add(change.After))];
        }
    }

    /// <summary>A job's subject, with as much of its path as is known now.</summary>
    internal Subject Complete(Subject stored)
    {
        lock (gate)
            return subjects.Find(each => each.EventId == stored.EventId && each.Best.Equals(stored.Best))?.Clone() ?? stored;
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

    private EventJob Add(Event evt)
    {
        var subject = new Subject { EventId = evt.Id, Label = evt.Label, Best = evt.Best, WantsSnapshot = evt.HasSnapshot };
        foreach (var scene in scenes)
            Follow(subject, scene);
        subjects.RemoveAll(each => each.EventId == evt.Id);
        // Room for those that still wait when newer ones have been done.
        if (subjects.Count == 2 * MainStreamPictures.Kind.MostWaiting)
            subjects.RemoveAt(0);
        subjects.Add(subject);
        var request = new MainPicturesRequest
        {
            Camera = evt.Camera,
            Subjects = { subject },
            ThumbnailHeight = PictureRules.ThumbnailHeight,
            DetectWidth = evt.FrameWidth,
            DetectHeight = evt.FrameHeight,
        };
        return new(MainStreamPictures.Kind, evt.Camera, evt.Id, request.ToByteArray(), clock.NowUs() + SettlingUs);
    }
}
