namespace Egret.Bench.Accuracy;

/// <summary>
/// A night scene with sensor noise and a keyframe every 2 s. A visit is missed through sleep if it is an event with
/// <c>detect.sleep: false</c>, and none by default. Visits start at ten evenly spread moments between keyframes.
/// </summary>
internal sealed class SleepScenario : IScenario
{
    private const string Night = "hue=s=0,lutyuv=y='16+(val-16)*0.6',noise=c0s=10:c0f=t";

    private static readonly double[] Cues = [.. Enumerable.Range(0, 10).Select(number => 8.1 + (8.2 * number))];

    private static readonly (string Name, string[] Arguments)[] Rates =
    [
        ("variable", ["-crf", "26"]),
        ("constant", ["-b:v", "1M", "-minrate", "1M", "-maxrate", "1M", "-bufsize", "500k", "-nal-hrd", "cbr"]),
    ];

    public string Name => "sleep";

    public async Task RunAsync(Report report)
    {
        var cases =
            from seconds in (int[])[2, 1]
            from walker in (Walker[])[Walker.Nearest, Walker.Farthest]
            from rate in Rates
            select (seconds, walker, rate);
        foreach (var (seconds, walker, rate) in cases)
        {
            var video = await Stage.MakeAsync(
                "night.mkv",
                [.. await Stage.VisitsAsync(Cues, 88, 10, Night, walker, seconds), .. Stage.CameraCodec, .. rate.Arguments]);
            var awake = await FoundAsync(video, "detect: {sleep: false}");
            var missed = awake.Except(await FoundAsync(video, "detect: {sleep: true}")).Count();
            report.Figure(
                $"{seconds} s, {(walker == Walker.Nearest ? "large" : "small")}, {rate.Name} bit rate",
                $"{missed} missed through sleep, of the {awake.Count} in {Cues.Length} that are found awake",
                seconds == 2 ? "0" : null,
                seconds != 2 || (missed == 0 && awake.Count > 0));
        }
    }

    private static async Task<List<double>> FoundAsync(string video, string config)
    {
        var events = await Analyzed.EventsAsync(video, config);
        return [.. Cues.Where(cue => events.Exists(visit => visit.Start < cue + 2 && visit.End > cue))];
    }
}
