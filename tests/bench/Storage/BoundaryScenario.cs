namespace Egret.Bench.Storage;

internal sealed class BoundaryScenario : IScenario
{
    private const int Cameras = 4;

    public string Name => "boundaries";

    public async Task RunAsync(Report report)
    {
        var counted = await CountedClip.MakeAsync();
        var names = Enumerable.Range(0, Cameras).Select(i => $"cam{i}").ToList();
        using var rtsp = await RtspServer.StartAsync();
        foreach (var name in names)
            await rtsp.PublishFileAsync(name, counted.Path);
        using var egret = await EgretServer.StartAsync(Recordings.ConfigOf(names.Select(rtsp.UrlOf)));
        for (var files = 1; files <= 3; files++)
        {
            foreach (var name in names)
                await Eventually.TrueAsync(async () => (await Recordings.ListAsync(egret, name)).Count >= files);
        }

        List<List<string>> fromClips = [], fromFiles = [];
        var range = $"start/{Recordings.Now - 600}/end/{Recordings.Now}";
        foreach (var name in names)
            fromClips.Add(await CountedClip.HashesAsync($"{egret.Http.BaseAddress}api/{name}/{range}/clip.mp4"));
        await Recordings.StopAsync(egret);
        foreach (var name in names)
        {
            var files = await Task.WhenAll(Recordings.FilesOf(egret.Data, name).Select(CountedClip.HashesAsync));
            fromFiles.Add([.. files.SelectMany(hashes => hashes)]);
        }

        var boundaries = names.Sum(name => Recordings.FilesOf(egret.Data, name).Count - 1);
        foreach (var (what, cameras) in ((string, List<List<string>>)[])[("the files", fromFiles), ("a clip of them", fromClips)])
        {
            var faults = cameras.Select(counted.Count).Sum(count => count.Lost + count.Repeated);
            report.Figure(
                $"Frames lost or repeated across {boundaries} file boundaries, in {what}",
                $"{faults} of {cameras.Sum(hashes => hashes.Count)}",
                "0",
                faults == 0);
        }
    }
}
