using System.Globalization;
using Egret.Testing.Archive;

namespace Egret.ClipApi.Tests;

/// <summary>
/// A running Egret with footage from second 48 to 68 after noon, and from 80 to 88. A frame's brightness tells its place in
/// a loop of 40, also after it has been encoded anew.
/// </summary>
public sealed class ClipApiServer : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();

    public EgretServer Egret { get; private set; } = null!;

    public string Clip { get; private set; } = "";

    /// <summary>The numbers in the loop of the frames from one second to another.</summary>
    public static IEnumerable<int> FramesOf(double from, double to) =>
        Enumerable.Range(0, 1000).Where(frame => frame >= from * TestClip.Fps && frame < to * TestClip.Fps)
            .Select(frame => frame % 40);

    /// <summary>Every frame that a file holds, those that a player would hide included.</summary>
    public static async Task<List<int>> FramesInAsync(string video)
    {
        using var ffmpeg = new ChildProcess(
            Prerequisite.Program("ffmpeg"),
            [
                "-v",
                "error",
                "-nostdin",
                .. video.EndsWith(".mp4", StringComparison.Ordinal) ? (string[])["-ignore_editlist", "1"] : [],
                "-i", video, "-an", "-vsync", "passthrough", "-vf",
                "crop=8:8:0:0,scale=out_range=tv,format=yuv420p,signalstats,metadata=print:key=lavfi.signalstats.YAVG:file=-",
                "-enc_time_base", "1:90000", "-f", "null", "-",
            ]);
        Assert.True(await ffmpeg.WaitForExitAsync() == 0 && ffmpeg.Errors == "", ffmpeg.Errors);
        return [.. ffmpeg.Output.Split('\n').Where(line => line.Contains("YAVG=", StringComparison.Ordinal))
            .Select(line => (int)Math.Round((double.Parse(line.Split('=')[1], CultureInfo.InvariantCulture) - 20) / 5))];
    }

    public async ValueTask InitializeAsync()
    {
        using (var recorder = new TestRecorder(folder.PathOf("data")))
        {
            foreach (var (camera, encoder) in ((string, string)[])
                    [("door", TestClip.Reordered), ("hevc", TestClip.H265), ("mjpeg", TestClip.Mjpeg), ("safe", TestClip.H264)])
            {
                var arguments =
                    $"-v error -f lavfi -i color=s=480x270:r={TestClip.Fps},geq=20+5*N:128:128 -f lavfi -i sine=r=16000 "
                    + $"-c:a aac -t 4 {encoder}";
                await ChildProcess.RunAsync(
                    Prerequisite.Program("ffmpeg"),
                    [.. arguments.Split(' '), Clip = folder.PathOf($"{camera}.mp4")]);
                var clip = await TestClip.ReadAsync(Clip);
                recorder.Record(clip, TestRecorder.At(48), 20, camera);
                recorder.Record(clip, TestRecorder.At(80), 8, camera);
            }

            recorder.Record(await TestClip.ReadAsync(Clip), TestRecorder.At(48), 20, "damaged");
            await recorder.IndexAsync();
        }

        Egret = await EgretServer.StartAsync(
            $$"""
            auth: {trusted_proxies: [127.0.0.1]}
            restream: {enabled: false}
            detect: {enabled: false}
            clip_api: {issues_per_minute: 5000}
            cameras:
              live: {{Clip}}
            {{string.Concat("door hevc mjpeg safe damaged".Split(' ').Select(name =>
                $"  {name}: {{enabled: false, ffmpeg: {{inputs: [{{path: 'rtsp://127.0.0.1:9/{name}'}}]}}}}\n"))}}
            """,
            folder.PathOf("data"));
        await Egret.SignInAsync();
    }

    /// <summary>A new store, with every camera but the safe's.</summary>
    public Task<ClipApiClient> OpenStoreAsync() => ClipApiClient.OpenAsync(Egret.Http, new
    {
        name = "Main Street Coffee",
        cameras = (object[])
        [
            new { name = "door", cameraNumber = 7, zone = "Register", manufacturer = "Amcrest", model = "IP4M-1041" },
            new { name = "live" }, new { name = "hevc" }, new { name = "mjpeg" }, new { name = "damaged" },
        ],
    });

    public async Task<string> SaveAsync(string url, string name = "saved.mp4")
    {
        using var stranger = new HttpClient();
        var path = folder.PathOf($"{Guid.NewGuid():N}-{name}");
        await File.WriteAllBytesAsync(path, await stranger.GetByteArrayAsync(url));
        return path;
    }

    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }

    public void Dispose()
    {
        Egret?.Dispose();
        Egret = null!;
        if (Directory.Exists(folder.Root))
            folder.Dispose();
    }
}

[CollectionDefinition, Slow]
public sealed class OnClipApiServer : ICollectionFixture<ClipApiServer>;
