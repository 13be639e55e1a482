using System.Diagnostics;
using Egret.Bench.Storage;

namespace Egret.Bench.Soak;

/// <summary>An Egret with two busy cameras and six that are visited now and then, and all that goes wrong with them.</summary>
internal sealed class Site(RtspServer server, string busy, string visited) : IDisposable
{
    private readonly Dictionary<string, ChildProcess> publishers = [];
    private readonly Random random = new(1);
    private string earlierLogs = "";
    private int edits, drops, workerKills, kills;

    public static IReadOnlyList<string> Cameras { get; } = [.. Enumerable.Range(0, 8).Select(number => $"camera{number}")];

    public EgretServer Egret { get; private set; } = null!;

    public string Log => earlierLogs + Egret.Process.Log;

    public string Tally => $"{edits} config edits, {drops} camera drops, {workerKills} kills of the worker and {kills} of Egret";

    public static async Task<Site> StartAsync()
    {
        var (busy, visited) = (await Clips.BusyAsync(height: 360), await Clips.VisitedAsync([9, 31], 60, 2, height: 360));
        var site = new Site(await RtspServer.StartAsync(), busy, visited);
        foreach (var camera in Cameras)
            await site.PublishAsync(camera);
        site.Egret = await EgretServer.StartAsync(site.Config());
        foreach (var camera in Cameras)
            await Eventually.TrueAsync(async () => (await Recordings.ListAsync(site.Egret, camera)).Count > 0);
        return site;
    }

    public async Task AbuseAsync(TimeSpan killFor, CancellationToken ct)
    {
        for (var elapsed = Stopwatch.StartNew(); !ct.IsCancellationRequested;)
        {
            await (random.Next(elapsed.Elapsed < killFor ? 4 : 2) switch
            {
                0 => EditAsync(),
                1 => DropAsync(Cameras[random.Next(Cameras.Count)]),
                2 => KillWorkerAsync(),
                _ => KillAsync(),
            });
            await Task.Delay(random.Next(5_000, 25_000), ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void StopCameras() => publishers.Values.ToList().ForEach(publisher => publisher.Dispose());

    public void Dispose()
    {
        Egret.Dispose();
        server.Dispose();
    }

    /// <summary>Each edit moves a zone, which the tracker takes up, and changes what restarts one camera's loops.</summary>
    private string Config() =>
        "auth: {enabled: false}\nrestream: {enabled: false}\ncameras:\n" + string.Concat(Cameras.Select((camera, number) =>
        {
            var changed = edits % Cameras.Count == number;
            return $$$"""
                  {{{camera}}}:
                    ffmpeg: {inputs: [{path: '{{{server.UrlOf(camera)}}}'}]}
                    detect: {fps: {{{(changed ? 4 : 5)}}}}
                    record: {audio: {{{!changed}}}}
                    zones: {road: {coordinates: '0,0.{{{(edits % 5) + 1}}},1,0.3,1,1,0,1'}}

                """;
        }));

    private async Task PublishAsync(string camera) =>
        publishers[camera] = await server.PublishFileAsync(camera, Cameras.Take(2).Contains(camera) ? busy : visited);

    private Task EditAsync()
    {
        edits++;
        return File.WriteAllTextAsync(Egret.ConfigPath, Config());
    }

    /// <summary>The camera either hangs up or falls silent.</summary>
    private async Task DropAsync(string camera)
    {
        drops++;
        publishers[camera].Send(random.Next(2) == 0 ? Signal.Kill : Signal.Stop);
        await Task.Delay(random.Next(1_000, 30_000));
        publishers[camera].Dispose();
        await PublishAsync(camera);
    }

    private async Task KillWorkerAsync()
    {
        foreach (var child in ProcessTree.Children(Egret.Process.Id).ToList())
        {
            if (!ProcessTree.CommandOf(child).Contains("worker"))
                continue;
            ChildProcess.Send(child, Signal.Kill);
            workerKills++;
        }

        await Task.Delay(1000);
    }

    private async Task KillAsync()
    {
        kills++;
        Egret.Process.Send(Signal.Kill);
        await Task.Delay(random.Next(5_000));
        earlierLogs = Log;
        await Egret.RestartAsync();
    }
}
