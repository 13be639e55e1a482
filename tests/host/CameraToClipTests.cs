using System.Globalization;
using System.Text.Json.Nodes;

namespace Egret.Host.Tests;

[Slow]
public sealed class CameraToClipTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task A_visit_on_an_rtsp_camera_becomes_an_event_with_pictures_and_a_clip()
    {
        using var cameras = await RtspServer.StartAsync();
        await cameras.PublishFileAsync("door", await VisitsAsync());
        using var egret = await EgretServer.StartAsync($$$"""
            auth: {enabled: false}
            cameras:
              door:
                ffmpeg: {inputs: [{path: '{{{cameras.UrlOf("door")}}}'}]}
                zones: {road: {coordinates: '0,0.3,1,0.3,1,1,0,1'}}
              dead:
                ffmpeg: {inputs: [{path: 'rtsp://admin:hunter2@127.0.0.1:{{{Loopback.FreePort()}}}/a'}]}
            """);

        var evt = await AlertedEventAsync(egret);

        Assert.Equal(
            ("door", "person", "road"),
            ((string?)evt["camera"], (string?)evt["label"], (string?)evt["zones"]![0]));
        Assert.Equal(
            "mjpeg,768,576",
            await ProbeAsync(egret, $"/api/events/{evt["id"]}/snapshot.jpg", "stream=codec_name,width,height"));
        Assert.Equal("mjpeg", await ProbeAsync(egret, $"/api/events/{evt["id"]}/thumbnail.jpg", "stream=codec_name"));
        Assert.Equal("mjpeg,240", await ProbeAsync(egret, "/api/door/latest.jpg?h=240", "stream=codec_name,height"));
        Assert.InRange(
            int.Parse(
                await ProbeAsync(egret, $"/api/events/{evt["id"]}/clip.mp4", "stream=nb_read_frames"),
                CultureInfo.InvariantCulture),
            20,
            200);
        // Long gone from memory, so it comes from the recording.
        var start = ((double)evt["start_time"]!).ToString(CultureInfo.InvariantCulture);
        Assert.Equal("768,576", await ProbeAsync(egret, $"/api/door/recordings/{start}/snapshot.jpg", "stream=width,height"));
        Assert.DoesNotContain("hunter2", egret.Process.Log);

        var during = $"after={start}&before={evt["end_time"]}";
        // A busy machine may have seen this visitor in two frames only, or an earlier one raise the alert.
        var why = FormattableString.Invariant($"/api/door/why?after={start}&before={(double)evt["end_time"]! + 1}");
        await Eventually.TrueAsync(async () => (await egret.GetJsonAsync(why))["objects"]!.AsArray().Any(seen =>
            (string?)seen!["verdict"] is "alert" or "joined_alert" && (string?)seen["event_id"] == (string?)evt["id"]));
        Assert.NotEmpty((await egret.GetJsonAsync($"/api/door/motion?{during}&box=0.3,0.3,0.3,0.3")).AsArray());
        Assert.Empty((await egret.GetJsonAsync($"/api/door/motion?{during}&box=0.7,0.8,0.3,0.2")).AsArray());
        Assert.Equal(
            System.Net.HttpStatusCode.BadRequest, (await egret.Http.GetAsync("/api/door/motion?box=0,0,NaN,1")).StatusCode);
    }

    [Fact]
    public async Task A_camera_that_gstreamer_reads_and_decodes_records_and_alerts_like_any_other()
    {
        Prerequisite.Program("gst-launch-1.0");
        using var cameras = await RtspServer.StartAsync();
        await cameras.PublishFileAsync("door", await VisitsAsync());
        using var egret = await EgretServer.StartAsync($$"""
            auth: {enabled: false}
            cameras:
              door:
                gstreamer:
                  inputs: [{path: '{{cameras.UrlOf("door")}}', roles: [detect]}]
                  decoder_pipeline: [avdec_h264 max-threads=1]
            """);

        var evt = await AlertedEventAsync(egret);

        Assert.Equal("768,576", await ProbeAsync(egret, $"/api/events/{evt["id"]}/snapshot.jpg", "stream=width,height"));
        Assert.Equal("h264,768", await ProbeAsync(egret, $"/api/events/{evt["id"]}/clip.mp4", "stream=codec_name,width"));
        Assert.DoesNotContain("GStreamer", egret.Process.Log);
    }

    [Fact]
    public async Task A_crash_in_the_worker_costs_no_footage_and_detection_resumes()
    {
        using var egret = await StartOnFileAsync(await VisitsAsync());
        var first = await WorkerAsync(egret);

        ChildProcess.Send(first, Signal.Kill);
        await Eventually.TrueAsync(() => egret.Process.Log.Contains("The detection worker", StringComparison.Ordinal));
        var crashed = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;

        await Eventually.TrueAsync(async () => (await EventsAsync(egret)).Any(evt => (double)evt!["start_time"]! > crashed));
        Assert.NotEqual(first, await WorkerAsync(egret));
        Assert.Empty(
            (
                await egret.GetJsonAsync(
                    FormattableString.Invariant($"/api/door/recordings/gaps?after={crashed - 1}&before={crashed + 1}"))
            ).AsArray());
    }

    [Theory]
    [InlineData(Signal.Term)]
    [InlineData(Signal.Kill)]
    public async Task Stopping_takes_the_worker_along_and_a_walkers_event_ends_after_the_start(Signal signal)
    {
        using var egret = await StartOnFileAsync(Prerequisite.DemoFootage);
        var worker = await WorkerAsync(egret);
        var id = (
            await Eventually.FindAsync(async () =>
                (await EventsAsync(egret)).FirstOrDefault(each => each!["end_time"] is null))
        )["id"];

        egret.Process.Send(signal);
        Assert.Equal(signal == Signal.Term ? 0 : 137, await egret.Process.WaitForExitAsync());
        await Eventually.TrueAsync(() => ProcessTree.MemoryMb(worker) == 0);
        Assert.DoesNotContain("Exception", egret.Process.Log);

        await egret.RestartAsync();
        await Eventually.TrueAsync(async () => (await egret.GetJsonAsync($"/api/events/{id}"))["end_time"] is not null);
    }

    [Fact]
    public async Task With_a_broken_model_it_says_so_and_tracks_motion()
    {
        var model = folder.Write("yolox_nano.onnx", "not a model");
        using var egret = await StartOnFileAsync(await VisitsAsync(), new() { ["EGRET_MODELS"] = folder.Root });

        var evt = await Eventually.FindAsync(async () => (await EventsAsync(egret)).FirstOrDefault());

        Assert.Equal("motion", (string?)evt["label"]);
        Assert.Single(egret.Process.Log.Split('\n'), line =>
            line.Contains($"The model {model} cannot be used", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_camera_that_is_only_recorded_still_gives_its_picture()
    {
        using var egret = await EgretServer.StartAsync(
            $"auth: {{enabled: false}}\nmotion: {{enabled: false}}\ncameras: {{door: '{await VisitsAsync()}'}}");

        await Eventually.TrueAsync(async () => (await egret.Http.GetAsync("/api/door/latest.jpg")).IsSuccessStatusCode);

        Assert.Equal("768,576", await ProbeAsync(egret, "/api/door/latest.jpg", "stream=width,height"));
    }

    public void Dispose() => folder.Dispose();

    private static async Task<string> VisitsAsync() =>
        await Stage.MakeAsync(
            "visits.mp4",
            [.. await Stage.VisitsAsync([4.5], seconds: 12, fps: 10), "-c:v", "libx264", "-preset", "ultrafast", "-g", "20"]);

    private static Task<EgretServer> StartOnFileAsync(string file, Dictionary<string, string?>? environment = null) =>
        EgretServer.StartAsync(
            $"auth: {{enabled: false}}\ncameras: {{door: {{ffmpeg: {{inputs: [{{path: '{file}'}}]}}}}}}",
            environment: environment);

    private static async Task<JsonArray> EventsAsync(EgretServer egret) => (await egret.GetJsonAsync("/api/events")).AsArray();

    /// <summary>A busy Egret sheds frames and pictures, so this waits for a round of the film that it saw well.</summary>
    private static Task<JsonNode> AlertedEventAsync(EgretServer egret) => Eventually.FindAsync(async () =>
    {
        var alerted = (await egret.GetJsonAsync("/api/review?severity=alert")).AsArray()
            .SelectMany(incident => incident!["data"]!["detections"]!.AsArray().GetValues<string>());
        return (await egret.GetJsonAsync("/api/events?in_progress=0&has_snapshot=1")).AsArray()
            .FirstOrDefault(evt => alerted.Contains($"{evt!["id"]}"));
    });

    private static async Task<int> WorkerAsync(EgretServer egret)
    {
        await Eventually.TrueAsync(async () =>
            (double?)(await egret.GetJsonAsync("/api/stats"))["cameras"]!["door"]!["process_fps"] > 0);
        return ProcessTree
            .Children(egret.Process.Id)
            .Single(child => File.ReadAllText($"/proc/{child}/cmdline").Contains("\0worker\0", StringComparison.Ordinal));
    }

    private async Task<string> ProbeAsync(EgretServer egret, string route, string entries)
    {
        var file = folder.PathOf(Guid.NewGuid().ToString());
        await File.WriteAllBytesAsync(file, await egret.Http.GetByteArrayAsync(route));
        using var probe = new ChildProcess(
            "ffprobe",
            ["-v", "error", "-count_frames", "-show_entries", entries, "-of", "csv=p=0", file]);
        Assert.Equal((0, ""), (await probe.WaitForExitAsync(), probe.Errors));
        return probe.Output.Trim();
    }
}
