using Egret.Contracts;
using Egret.Events;
using Egret.Testing.Archive;

namespace Egret.Host.Tests.Playback;

/// <summary>A running Egret, on footage that an earlier one recorded and never indexed.</summary>
public sealed class RecordedServer : IAsyncLifetime, IDisposable
{
    /// <summary><see cref="TestRecorder.Noon"/>, as routes take it.</summary>
    public const long Noon = TestRecorder.Noon / Microseconds.PerSecond;

    /// <summary>2025-10-26 01:00 UTC, when London's clocks go back from 02:00 to 01:00.</summary>
    public const long SummerEnds = 1_761_440_400;

    public const string EventId = "1748779256.0-abc123";

    private readonly TempFolder folder = new();

    public EgretServer Egret { get; private set; } = null!;

    public static string ConfigOf(params string[] cameras) =>
        "auth: {enabled: false}\nrestream: {enabled: false}\ndetect: {enabled: false}\ncameras:\n" + string.Concat(cameras.Select(
            name => $"  {name}: {{enabled: false, ffmpeg: {{inputs: [{{path: 'rtsp://127.0.0.1:9/{name}'}}]}}}}\n"));

    public async ValueTask InitializeAsync()
    {
        var small = await TestClip.MakeAsync(TestClip.Reordered, sound: true);
        using (var recorder = new TestRecorder(folder.Root))
        {
            recorder.Record(small, TestRecorder.At(50), 20, then: GapCause.StreamStalled);
            recorder.Record(await TestClip.MakeAsync(TestClip.Reordered, "320x240"), TestRecorder.At(80), 8);
            recorder.Record(small, TestRecorder.At(100), 8);
            recorder.Record(await TestClip.MakeAsync(TestClip.H265), TestRecorder.At(50), 20, "hevc");
            recorder.Record(await TestClip.MakeAsync(TestClip.Mjpeg), TestRecorder.At(50), 20, "mjpeg");
            recorder.Record(await TestClip.MakeAsync(), Microseconds.FromSeconds(SummerEnds - 1800), 4, "london");
            recorder.Record(await TestClip.MakeAsync(), Microseconds.FromSeconds(SummerEnds + 1800), 8, "london");
            await recorder.Get<EventArchive>().ImportAsync(
                new Event
                {
                    Id = EventId,
                    Camera = "door",
                    StartUs = TestRecorder.At(56),
                    EndUs = TestRecorder.At(62),
                    HasClip = true,
                },
                default);
        }

        Egret = await EgretServer.StartAsync(
            ConfigOf("door", "hevc", "mjpeg", "london"),
            folder.Root,
            new Dictionary<string, string?> { ["TZ"] = "Europe/London" });
        foreach (var (camera, files) in ((string, int)[])[("door", 4), ("hevc", 2), ("mjpeg", 2)])
        {
            await Eventually.TrueAsync(async () =>
                (await Egret.GetJsonAsync($"/api/{camera}/recordings?after={Noon}&before={Noon + 200}")).AsArray()
                    .Count == files);
        }
    }

    public Task<Played> PlayAsync(string path) => Player.PlayAsync(new Uri(Egret.Http.BaseAddress!, path).ToString());

    public ValueTask DisposeAsync()
    {
        Dispose();
        return ValueTask.CompletedTask;
    }

    public void Dispose()
    {
        Egret?.Dispose();
        Egret = null!;
        if (Directory.Exists(folder.Root))
            folder.Dispose();
    }
}

[CollectionDefinition]
public sealed class OnRecordedServer : ICollectionFixture<RecordedServer>;
