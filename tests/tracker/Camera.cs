using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Vision;
using Google.Protobuf;

namespace Egret.Tracker.Tests;

/// <summary>Feeds a tracker five observations a second, and keeps what it says.</summary>
internal sealed class Camera(string settings = "")
{
    public const long EpochUs = 1_700_000_000_000_000;

    private long timeUs = EpochUs;

    public CameraConfig Config { get; set; } = Parse(settings);

    public CameraTracker Tracker { get; private set; } = new();

    /// <summary>Whether, after every observation, another tracker takes over from the saved state.</summary>
    public bool ChangesHands { get; init; }

    public List<EventChange> Events { get; } = [];

    public List<IncidentChange> Incidents { get; } = [];

    public List<Note> Notes { get; } = [];

    public List<Event> Started => [.. Events.Where(change => change.Kind == ChangeKind.New).Select(change => change.After)];

    public List<Event> Ended => [.. Events.Where(change => change.Kind == ChangeKind.End).Select(change => change.After)];

    public int Alerts =>
        Incidents
            .Where(change => change.After.Severity == Contracts.Severity.Alert)
            .DistinctBy(change => change.After.Id)
            .Count();

    public static CameraConfig Parse(string settings)
    {
        var result = ConfigFile.Parse(
            $"cameras: {{yard: {{ffmpeg: {{inputs: [{{path: 'rtsp://127.0.0.1/a'}}]}}, {settings} }}}}"
        );
        Assert.Empty(result.Errors);
        return result.Config!.Cameras["yard"];
    }

    public static Sighting Person(double x, double y = 0.5, float score = 0.85f, float novelty = 0.5f, byte coat = 60) =>
        Thing("person", x, y, 0.05, 0.2, score, novelty, coat);

    public static Sighting Car(double x, float novelty = 0.5f, double width = 0.3) =>
        Thing("car", x, 0.5, width, 0.2, 0.9f, novelty, 128);

    public static Sighting Thing(
        string label,
        double x,
        double y,
        double width,
        double height,
        float score,
        float novelty,
        byte coat) =>
        new()
        {
            Label = label,
            Score = score,
            Box = Rect.Around(new((float)x, (float)y), new((float)width, (float)height)).ToBox(),
            Novelty = novelty,
            Appearance = ByteString.CopyFrom([.. Enumerable.Repeat(coat, 12)]),
        };

    /// <param name="scene">What is seen, by the seconds since this call.</param>
    public Camera Watch(double seconds, Func<double, Sighting[]> scene, bool examined = true)
    {
        for (var frame = 0; frame < seconds * 5; frame++, timeUs += 200_000)
        {
            var observation = new Observation
            {
                Camera = "yard",
                TimeUs = timeUs,
                Width = 1000,
                Height = 1000,
                Sightings = { scene(frame / 5.0) },
            };
            if (examined)
                observation.Examined.Add(Rect.Whole.ToBox());
            var changes = Tracker.Observe(observation, Config);
            Notes.AddRange(Tracker.Explain(observation));
            Keep(changes);
        }

        return this;
    }

    public Camera Empty(double seconds) => Watch(seconds, _ => []);

    public Camera Asleep(double seconds) => Watch(seconds, _ => [], examined: false);

    public Camera Offline(double seconds)
    {
        Keep(Tracker.Observe(new() { Camera = "yard", TimeUs = timeUs, Interrupted = true }, Config));
        timeUs += Microseconds.FromSeconds(seconds);
        return this;
    }

    public Camera Restart(double seconds)
    {
        Tracker = CameraTracker.Restore(Tracker.Save())!;
        Tracker.IsResuming = true;
        timeUs += Microseconds.FromSeconds(seconds);
        return this;
    }

    private void Keep(Changes changes)
    {
        Events.AddRange(changes.Events);
        Incidents.AddRange(changes.Incidents);
        if (ChangesHands)
            Tracker = CameraTracker.Restore(Tracker.Save())!;
    }
}
