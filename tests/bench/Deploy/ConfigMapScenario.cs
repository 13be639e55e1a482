using System.Diagnostics;
using k8s;
using k8s.Models;

namespace Egret.Bench.Deploy;

/// <summary>How soon an edit of a ConfigMap on a real API server is in force, also when it was made during an outage.</summary>
internal sealed class ConfigMapScenario : IScenario
{
    private const string MapName = "egret";
    private const int Edits = 10;
    private const int Outages = 3;
    private const double TargetSeconds = 5;

    public string Name => "configmap";

    public async Task RunAsync(Report report)
    {
        using var server = new ApiServer();
        using var link = new BreakableLink(server.Port);
        using var data = new TempFolder();
        var core = (await server.ClientAsync()).CoreV1;
        await core.CreateNamespacedConfigMapAsync(MapOf(0, 1), "default");
        link.Connect();
        using var egret = new ChildProcess(
            Repository.Egret,
            [
                "serve", "--services=recorder", $"--config=configmap://default/{MapName}", $"--data={data.Root}",
                $"--listen=127.0.0.1:{Loopback.FreePort()}",
            ],
            new Dictionary<string, string?> { ["KUBECONFIG"] = server.Kubeconfig(ApiServer.Admin, otherPort: link.Port) });
        await Eventually.TrueAsync(() => egret.Log.Contains("Egret is at"));
        var edit = 0;

        async Task<double> EditAsync(int cameras, TimeSpan? outage)
        {
            var applied = egret.Log.Split("Applied the edited config").Length;
            if (outage is not null)
                link.Cut();
            // Uneven pauses, so that edits fall at every phase of the polling.
            await Task.Delay(outage ?? TimeSpan.FromMilliseconds(edit % Edits * 53));
            var clock = Stopwatch.StartNew();
            await core.ReplaceNamespacedConfigMapAsync(MapOf(++edit, cameras), MapName, "default");
            if (outage is not null)
                link.Connect();
            await Eventually.TrueAsync(() => egret.Log.Split("Applied the edited config").Length > applied);
            return clock.Elapsed.TotalSeconds;
        }

        async Task MeasureAsync(string figure, int times, int cameras, TimeSpan? outage = null)
        {
            var slowest = 0.0;
            for (var time = 0; time < times; time++)
                slowest = Math.Max(slowest, await EditAsync(cameras, outage));
            report.Figure($"{figure}, slowest of {times}", $"{slowest:F2} s", $"≤ {TargetSeconds} s", slowest <= TargetSeconds);
        }

        await MeasureAsync("Edit to config applied", Edits, cameras: 1);
        await MeasureAsync("API back after 8 s to config applied", Outages, cameras: 1, TimeSpan.FromSeconds(8));
        await MeasureAsync("Edit to config applied, with 1,000 cameras", Edits, cameras: 1000);
    }

    // The cameras are off: it is the config that is measured.
    private static V1ConfigMap MapOf(int edit, int cameras) => new()
    {
        Metadata = new() { Name = MapName },
        Data = new Dictionary<string, string>
        {
            ["config.yaml"] = "cameras:\n" + string.Concat(Enumerable.Range(edit, cameras).Select(number =>
                $"  c{number}: {{enabled: false, ffmpeg: {{inputs: [{{path: 'rtsp://127.0.0.1/{number}'}}]}}}}\n")),
        },
    };
}
