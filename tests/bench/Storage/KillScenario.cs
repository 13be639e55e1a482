using Egret.Testing.Archive;

namespace Egret.Bench.Storage;

/// <summary>How much footage from before a <c>kill -9</c> is missing afterwards.</summary>
internal sealed class KillScenario : IScenario
{
    private const int Kills = 50;

    public string Name => "kill";

    public async Task RunAsync(Report report)
    {
        using var rtsp = await RtspServer.StartAsync();
        await rtsp.PublishFileAsync("cam", await Clips.BusyAsync());
        using var egret = await EgretServer.StartAsync(Recordings.ConfigOf([rtsp.UrlOf("cam")]));
        var random = new Random(1);
        List<double> killedAt = [];
        for (var kill = 0; kill <= Kills; kill++)
        {
            var startedAt = killedAt.LastOrDefault();
            await Eventually.TrueAsync(
                async () => (await Recordings.ListAsync(egret, "cam0")).Any(file => file.End > startedAt + 0.5));
            if (kill == Kills)
                break;
            await Task.Delay(random.Next(3000));
            killedAt.Add(Recordings.Now);
            egret.Process.Send(Signal.Kill);
            await egret.RestartAsync();
        }

        await Eventually.TrueAsync(async () =>
            (await Recordings.ListAsync(egret, "cam0")).Count == Recordings.FilesOf(egret.Data, "cam0").Count);
        var files = await Recordings.ListAsync(egret, "cam0");
        await Recordings.StopAsync(egret);
        var lost = killedAt.ConvertAll(at => Math.Max(0, at - files.Where(file => file.Start < at).Max(file => file.End)));
        report.Figure(
            $"Footage lost per `kill -9`, over {Kills} kills",
            $"median {Report.Percentile(lost, 0.5):0.00} s, most {lost.Max():0.00} s",
            "≤ 2 s",
            lost.Max() <= 2);

        var paths = Recordings.FilesOf(egret.Data, "cam0");
        var playing = await paths.ToAsyncEnumerable().CountAsync(async (path, _) => await PlaysAsync(path));
        report.Figure("Files that then decode with no error", $"{playing} of {paths.Count}", "all", playing == paths.Count);
    }

    private static async Task<bool> PlaysAsync(string path)
    {
        try
        {
            return (await Player.PlayAsync(path)).Frames.Count > 0;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }
}
