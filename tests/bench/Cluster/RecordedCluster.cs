using static System.FormattableString;

namespace Egret.Bench.Cluster;

/// <summary>Two of every service, on cameras whose frames can be counted, and one more that has visitors.</summary>
internal sealed class RecordedCluster : IDisposable
{
    public static readonly string[] Counted = ["cam0", "cam1", "cam2"];

    private static readonly string[] Sharers = ["recorder", "decoder", "tracker"];

    private readonly CountedClip clip;
    private readonly RtspServer cameras;

    private RecordedCluster(CountedClip clip, RtspServer cameras, EgretCluster cluster) =>
        (this.clip, this.cameras, Cluster) = (clip, cameras, cluster);

    public static IEnumerable<string> Nodes =>
        Sharers.Concat(["detector", "gateway"]).SelectMany(service => (string[])[$"{service}-1", $"{service}-2"]);

    public EgretCluster Cluster { get; }

    public static async Task<RecordedCluster> StartAsync()
    {
        var (clip, cameras) = (await CountedClip.MakeAsync(), await RtspServer.StartAsync());
        await cameras.PublishFileAsync("counted", clip.Path);
        await cameras.PublishFileAsync("visited", await Stage.LongVisitAsync());
        var cluster = await EgretCluster.CreateAsync(
            $"auth: {{enabled: false}}\nrestream: {{enabled: false}}\ncameras:\n  visited: {cameras.UrlOf("visited")}\n" +
            string.Concat(Counted.Select(name =>
                $"  {name}: {{motion: {{enabled: false}}, detect: {{enabled: false}}, " +
                $"ffmpeg: {{inputs: [{{path: '{cameras.UrlOf("counted")}'}}]}}}}\n")));
        var rig = new RecordedCluster(clip, cameras, cluster);
        try
        {
            await cluster.StartAsync([.. Nodes]);
            await rig.SettledAsync();
            return rig;
        }
        catch
        {
            rig.Dispose();
            throw;
        }
    }

    public async Task SettledAsync()
    {
        foreach (var service in Sharers)
            await Cluster.SharedAsync(Counted.Length + 1, $"{service}-1", $"{service}-2");
        await Task.Delay(TimeSpan.FromSeconds(3));
        foreach (var camera in Counted)
            await Cluster.RecordedUntilAsync(camera, EgretCluster.Now - 1);
    }

    /// <summary>Downloads each camera's clip from a time until now, and counts the frames.</summary>
    public async Task ReportFramesAsync(Report report, string what, double from)
    {
        var until = EgretCluster.Now;
        var (lost, repeated, frames) = (0, 0, 0);
        foreach (var camera in Counted)
        {
            await Cluster.RecordedUntilAsync(camera, until + 1);
            var hashes = await CountedClip.HashesAsync(
                Cluster.UrlOf(Invariant($"/api/{camera}/start/{from}/end/{until}/clip.mp4")));
            var count = clip.Count(hashes);
            // Footage that is missing at either end, or for a whole loop, shows only in the total.
            var shortBy = (int)((until - from - 1) * CountedClip.Fps) - hashes.Count;
            (lost, repeated, frames) = (lost + Math.Max(count.Lost, shortBy), repeated + count.Repeated, frames + hashes.Count);
        }

        report.Figure(what, $"{lost} frames lost and {repeated} repeated, of {frames}", "0 lost", lost == 0);
    }

    public void Dispose()
    {
        Cluster.Dispose();
        cameras.Dispose();
    }
}
