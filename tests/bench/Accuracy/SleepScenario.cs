namespace Egret.Bench.Accuracy;

/// <summary>
/// A visit is missed through sleep if it is an event with <c>detect.sleep: false</c>, and none by default. Five people,
/// near and far, come twice each, at moments that are spread over the time between keyframes and between probes.
/// </summary>
internal sealed class SleepScenario : IScenario
{
    private const string Night = "hue=s=0,lutyuv=y='16+(val-16)*0.6',noise=c0s=10:c0f=t";
    private const string Day = "noise=alls=3:allf=t";
    private const string H264 = "-c:v libx264 -preset veryfast -threads 1 -sc_threshold 0";
    private const string H265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none:pools=none:scenecut=0";
    private const string Constant = "-b:v 1M -minrate 1M -maxrate 1M -bufsize 500k";

    private static readonly double[] Cues = [.. Enumerable.Range(0, 10).Select(number => 8.1 + (6.3 * number))];

    private static readonly (string Name, string Light, int Fps, int KeyframeSeconds, string Encoding)[] Streams =
    [
        ("H.264, night, constant bit rate", Night, 10, 2, $"{H264} -bf 0 {Constant} -nal-hrd cbr"),
        ("H.264, night, constant bit rate", Night, 25, 10, $"{H264} -bf 0 {Constant} -refs 3 -slices 4"),
        ("H.264, night, variable bit rate", Night, 5, 4, $"{H264} -bf 0 -crf 28"),
        ("H.264, day, variable bit rate", Day, 15, 30, $"{H264} -bf 0 -crf 25"),
        ("H.264 with B-frames, night", Night, 10, 1, $"{H264} -bf 2 {Constant}"),
        ("H.265, day, variable bit rate", Day, 10, 10, $"{H265}:bframes=0 -crf 28"),
        ("H.265, night, constant bit rate", Night, 10, 4, $"{H265}:bframes=0 {Constant}"),
        ("MJPEG, day", Day, 10, 0, "-c:v mjpeg -q:v 8"),
    ];

    public string Name => "sleep";

    public async Task RunAsync(Report report)
    {
        foreach (var (name, light, fps, keyframeSeconds, encoding) in Streams)
        {
            foreach (var seconds in (double[])[1, 0.5])
            {
                var video = await Stage.MakeAsync(
                    "visits.mkv",
                    [
                        .. await Stage.VisitsAsync(Cues, Cues[^1] + 5, fps, light, visitSeconds: seconds),
                        .. encoding.Split(' '), "-g", $"{keyframeSeconds * fps}",
                    ]);
                var awake = await FoundAsync(video, "detect: {sleep: false}");
                var missed = awake.Except(await FoundAsync(video, "detect: {sleep: true}")).Count();
                report.Figure(
                    $"{name}, {fps} fps{(keyframeSeconds > 0 ? $", {keyframeSeconds} s keyframes" : "")}: visits of {seconds} s",
                    $"{missed} missed through sleep, of the {awake.Count} in {Cues.Length} that are found awake",
                    "0",
                    missed == 0 && awake.Count > 0);
            }
        }
    }

    private static async Task<List<double>> FoundAsync(string video, string config)
    {
        var events = await Analyzed.EventsAsync(video, config);
        return [.. Cues.Where(cue => events.Exists(evt => Math.Abs(evt.Start - cue) < 2))];
    }
}
