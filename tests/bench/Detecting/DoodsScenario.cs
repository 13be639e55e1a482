using Egret.Vision;

namespace Egret.Bench.Detecting;

/// <summary><c>POST /detect</c> against a Python server that works as DOODS2 does: its rate, and its boxes.</summary>
internal sealed class DoodsScenario : IScenario
{
    private const int Pictures = 20;
    private const float Sure = 50;

    public string Name => "doods";

    public async Task RunAsync(Report report)
    {
        if (!File.Exists(Repository.PathOf("artifacts/python/bin/python")))
        {
            report.Figure("POST /detect", "not run: the baseline needs micromamba");
            return;
        }

        List<byte[]> requests = [];
        for (var number = 0; number < Pictures; number++)
            requests.Add(await DoodsPeer.RequestAsync(4 * number));
        var (theirRate, theirs) = await MeasureAsync(await DoodsPeer.StartBaselineAsync(), requests, warmUp: 2);
        var (ourRate, ours) = await MeasureAsync(await DoodsPeer.StartEgretAsync(), requests, warmUp: 8);
        report.Figure(
            "POST /detect on a 720p JPEG",
            $"{ourRate / theirRate:F2}× the baseline ({ourRate:F0} against {theirRate:F0} a second)",
            "≥ 1.5×",
            ourRate / theirRate >= 1.5);

        // Both are asked down to 30, so that a box just under 50 on one side still finds its twin. With none, it scores 0.
        var overlaps = theirs.Zip(ours)
            .SelectMany(pair => Overlaps(pair.First, pair.Second).Concat(Overlaps(pair.Second, pair.First))).ToList();
        report.Figure(
            "Boxes against Python's, with the same label",
            $"IoU {overlaps.Min():F3} at least, {overlaps.Average():F3} on average, over {overlaps.Count} matches",
            "≥ 0.95",
            overlaps.Min() >= 0.95);
    }

    private static IEnumerable<float> Overlaps(List<Found> these, List<Found> those) => these.Where(found => found.Score >= Sure)
        .Select(found =>
            those.Where(twin => twin.Label == found.Label).Select(twin => twin.Box.Iou(found.Box)).DefaultIfEmpty().Max());

    private static async Task<(double Rate, List<List<Found>> Found)> MeasureAsync(
        DoodsPeer peer, List<byte[]> requests, int warmUp)
    {
        using (peer)
        {
            List<List<Found>> found = [];
            foreach (var request in requests)
                found.Add(await peer.DetectAsync(request));
            await peer.RateAsync(requests[0], warmUp);
            return (await peer.RateAsync(requests[0], seconds: 10), found);
        }
    }
}
