namespace Egret.Bench.Accuracy;

/// <summary>
/// Each trouble is played over the empty car park, over it with people frozen in it like statues, and with five visits.
/// People and cars are tracked.
/// </summary>
internal sealed class ScenesScenario : IScenario
{
    private const int Seconds = 40;
    private static readonly double[] Cues = [12.3, 18.1, 23.9, 29.7, 35.5];

    public string Name => "scenes";

    public async Task RunAsync(Report report)
    {
        var statues = await Stage.StatuesAsync();
        foreach (var nuisance in Nuisance.All)
        {
            var empty = await EventsAsync(await Stage.VisitsAsync([], Seconds, 10, nuisance.Filters));
            var frozen = await EventsAsync(await Stage.VisitsAsync([], Seconds, 10, nuisance.Filters, backdrop: statues));
            var visited = await EventsAsync(await Stage.VisitsAsync(Cues, Seconds, 10, nuisance.Filters));
            var found = Cues.Count(cue => visited.Exists(evt => evt.Label == "person" && Overlaps(evt, cue)));
            var stray = visited.Count(evt => evt.Label != "person" || !Array.Exists(Cues, cue => Overlaps(evt, cue)));
            report.Figure(
                nuisance.Name,
                $"false events: {empty.Count} empty, {frozen.Count} with statues, {stray} between visits; {found} of 5 visits",
                "none; all",
                empty.Count + frozen.Count + stray == 0 && found == Cues.Length);
        }

        var still = await EventsAsync(await StandingAsync());
        report.Figure(
            "Someone who stands still for ten minutes",
            $"{still.Count} events, the longest of {still.Select(evt => evt.End - evt.Start).DefaultIfEmpty().Max():F0} s",
            "1",
            still is [var only] && only.End - only.Start > 600);
    }

    private static bool Overlaps(AnalyzedEvent evt, double cue) =>
        evt.Start < cue + 2 && evt.End > cue;

    private static async Task<List<AnalyzedEvent>> EventsAsync(List<string> input) =>
        await Analyzed.EventsAsync(await Stage.MakeAsync("scene.mkv", [.. input, .. Stage.CameraCodec]), Analyzed.PeopleAndCars);

    /// <summary>A walker stops for ten minutes, under drifting light, and walks on.</summary>
    private static async Task<List<string>> StandingAsync() =>
    [
        "-framerate", "5", "-i", await Stage.EmptyAsync(), "-t", "2", "-i", Prerequisite.DemoFootage, "-filter_complex",
        "[0]format=yuv420p,loop=-1:1[scene];" +
        "[1]crop=152:132:250:182,fps=5,setpts='(N+30+gte(N,6)*3000)/5/TB',fps=5[walker];" +
        "[scene][walker]overlay=250:182:eof_action=pass,eq=brightness='0.1*sin(t/25)':eval=frame,noise=c0s=3:c0f=t",
        "-t", "615",
    ];
}
