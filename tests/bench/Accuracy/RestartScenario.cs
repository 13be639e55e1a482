using Egret.Bench.Storage;

namespace Egret.Bench.Accuracy;

/// <summary>A live camera on parked cars and frozen people, where someone passes for 2 s in every 12.</summary>
internal sealed class RestartScenario : IScenario
{
    public string Name => "restart";

    public async Task RunAsync(Report report)
    {
        var input = await Stage.VisitsAsync([8], 12, 10, walker: Walker.Nearest, backdrop: await Stage.StatuesAsync());
        var video = await Stage.MakeAsync("statues.mp4", [.. input, .. Stage.CameraCodec]);
        using var server = await RtspServer.StartAsync();
        var camera = await server.PublishFileAsync("yard", video);
        using var egret = await EgretServer.StartAsync(
            $"auth: {{enabled: false}}\n{Analyzed.PeopleAndCars}\ncameras: {{yard: '{server.UrlOf("yard")}'}}");

        async Task WatchAsync(string name)
        {
            var since = Recordings.Now;
            await Task.Delay(TimeSpan.FromSeconds(28));
            var events = (await egret.GetJsonAsync(FormattableString.Invariant($"/api/events?after={since}"))).AsArray();
            // Only the passer-by is ever in the lowest third of the picture.
            var visits = events.Count(evt => (double)evt!["data"]!["box"]![1]! > 0.6);
            report.Figure(
                name, $"{events.Count - visits} false events; {visits} visits", "none; some",
                visits == events.Count && visits > 0);
        }

        await WatchAsync("After the first start");
        camera.Dispose();
        await Task.Delay(TimeSpan.FromSeconds(25));
        await server.PublishFileAsync("yard", video);
        await WatchAsync("After the camera reconnects");
        await egret.RestartAsync();
        await WatchAsync("After Egret restarts");
    }
}
