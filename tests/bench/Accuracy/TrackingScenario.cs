using System.Globalization;
using System.Text.RegularExpressions;

namespace Egret.Bench.Accuracy;

/// <summary>Scores <c>egret analyze</c>, with no config, against MOTChallenge's labels.</summary>
internal sealed class TrackingScenario : IScenario
{
    public string Name => "tracking";

    public async Task RunAsync(Report report)
    {
        if (!Directory.Exists(Repository.PathOf("../shared/data/footage")))
        {
            report.Figure("Tracking", "not run: the labels are kept outside the repository");
            return;
        }

        using var folder = new TempFolder();
        var tracks = folder.PathOf("tracks.txt");
        var demo = await Score.OfAsync(Prerequisite.DemoFootage, "vtest", phases: 2, tracks);
        report.Figure("Demo footage", demo.ToString(), "MOTA ≥ 82, IDF1 ≥ 88", demo["MOTA"] >= 82 && demo["IDF1"] >= 88);
        var inferences = demo["Inferences"] / demo["analysed"];
        report.Figure("Inferences a frame", $"{inferences:F2}", "≤ 1", inferences <= 1);
        var events = demo["tracks"] / demo["people"];
        report.Figure("Events for each person", $"{events:F2}", "≤ 1.3", events <= 1.3);
        var own = Labels.PeopleWithOwnEvent(Score.LabelsOf("vtest"), tracks);
        report.Figure("People with an event of their own", $"{own} of {demo["people"]}", "≥ 95%", own >= 0.95 * demo["people"]);
        var rooted = Tracks.Read(tracks).Count(Tracks.StaysPut);
        report.Figure("Events of things that stay put, such as its sign", $"{rooted}", "0", rooted == 0);

        // Only a picture this large is decoded without its loop filter.
        var large = await Stage.MakeAsync(
            "large.mkv", ["-i", Prerequisite.DemoFootage, "-vf", "scale=1440:1080", .. Stage.CameraCodec, "-b:v", "2M"]);
        report.Figure("The same as 1080p H.264 at 2 Mbit/s", $"{await Score.OfAsync(large, "vtest", 2, tracks, 576 / 1080.0)}");
        foreach (var (name, phases, mota, idf1) in new[] { ("KITTI-17", 2, 60.2, 80.2), ("TUD-Campus", 5, 58.7, 73.8) })
        {
            var video = Prerequisite.SharedFile($"data/footage/{name}.mp4");
            var score = await Score.OfAsync(video, name, phases, tracks);
            report.Figure(name, $"{score}", $"MOTA ≥ {mota}, IDF1 ≥ {idf1}", score["MOTA"] >= mota && score["IDF1"] >= idf1);
        }
    }

    private sealed class Score(string printed)
    {
        public double this[string name] =>
            double.Parse(Regex.Match(printed, $@"\b{name}(=|: )(-?\d+(\.\d+)?)").Groups[2].Value, CultureInfo.InvariantCulture);

        public static string LabelsOf(string name) => Prerequisite.SharedFile($"data/footage/{name}.gt.txt");

        /// <param name="scale">From the video's pixels to the labels'.</param>
        public static async Task<Score> OfAsync(string video, string name, int phases, string tracks, double scale = 1)
        {
            var summary = await ChildProcess.RunAsync(Repository.Egret, "analyze", video, "--mot", tracks);
            await File.WriteAllLinesAsync(tracks, Tracks.Read(tracks).SelectMany(track => track).Select(box => string.Create(
                CultureInfo.InvariantCulture,
                $"{box.Frame},{box.Id},{box.Left * scale},{box.Top * scale},{box.Width * scale},{box.Height * scale}")).ToList());
            var scorer = Prerequisite.SharedFile("tools/mot_score.py");
            return new(summary + await ChildProcess.RunAsync(
                "/usr/bin/python3", scorer, LabelsOf(name), tracks, "--best-phase", $"{phases}"));
        }

        public override string ToString() =>
            $"MOTA {this["MOTA"]:F1}, IDF1 {this["IDF1"]:F1}, {this["tracks"]} events for {this["people"]} people";
    }
}
