namespace Egret.Testing.Scoring;

/// <summary>Real footage. The people have MOTChallenge's labels, and the vehicles are model-labelled.</summary>
public static class RealClips
{
    // When and where each vehicle crosses row 100.
    private static readonly (double Second, int X)[] HighwayCrossings =
    [
        (4.1, 143), (8.3, 210), (8.5, 142), (11.1, 152), (13.6, 145), (21.8, 155), (25.2, 145), (26.2, 225), (26.8, 146),
        (27.7, 219), (28.2, 147), (29.0, 220), (29.7, 140), (32.4, 150), (34.6, 224), (35.5, 144), (36.4, 227), (38.7, 142),
        (39.7, 182), (44.4, 147), (46.0, 214), (48.0, 147), (49.5, 142), (50.2, 215), (53.6, 216), (54.4, 216), (55.1, 144),
        (56.2, 158), (56.55, 227),
    ];

    /// <summary>Traffic that comes from afar. Its second half is held out.</summary>
    public static LabelledClip Highway => new("highway", Footage("highway.mp4"), 30,
    [
        .. HighwayCrossings.Select(car =>
            new LabelledVisit(car.Second < 31 ? Part.Tuning : Part.HeldOut, "car", [(car.Second, car.X, 100)])),
    ]);

    public static LabelledClip CarsFromAbove => new("from above", Footage("car-detection.mp4"), 12.5,
    [
        new(Part.Tuning, "car", [(5.6, 370, 300), (6.3, 350, 170), (6.9, 340, 90)]),
        new(Part.Tuning, "car", [(15.7, 185, 110), (16.3, 170, 230), (16.9, 150, 330)]),
        new(Part.Tuning, "car", [(15.7, 400, 350), (16.3, 395, 270), (16.9, 380, 180), (17.5, 375, 100)]),
        new(Part.Tuning, "car", [(26, 230, 80), (26.5, 220, 210), (27.1, 200, 340)]),
    ]);

    /// <summary>The tracker was developed on all three, so none is held out.</summary>
    public static IEnumerable<LabelledClip> People =>
    [
        Pedestrians("vtest", Prerequisite.DemoFootage, 10),
        Pedestrians("KITTI-17", Footage("KITTI-17.mp4"), 10),
        Pedestrians("TUD-Campus", Footage("TUD-Campus.mp4"), 25),
    ];

    public static string Footage(string file) => Prerequisite.SharedFile($"data/footage/{file}");

    private static LabelledClip Pedestrians(string name, string video, double fps) => new(name, video, fps,
    [
        .. Tracks.Read(Footage($"{name}.gt.txt")).Select(track => new LabelledVisit(
            Part.Tuning,
            "person",
            [.. track.Select(box => ((box.Frame - 1) / fps, box.Left + (box.Width / 2), box.Top + (box.Height / 2)))])),
    ]);
}
