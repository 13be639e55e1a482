using Egret.Config;
using Egret.Contracts;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Recorder.Index;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Recorder.Writing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Egret.Testing.Archive;

/// <summary>
/// The recorder's stored side on a data folder, with a clock that follows the packets, so hours are recorded in seconds.
/// None of its loops runs unless a test starts it.
/// </summary>
public sealed class TestRecorder : IDisposable
{
    /// <summary>2025-06-01 12:00 UTC.</summary>
    public const long Noon = 1_748_779_200 * Microseconds.PerSecond;

    private readonly ServiceProvider services;
    private readonly Dictionary<string, CameraRecorder> recorders = [];

    /// <param name="more">Replaces services.</param>
    public TestRecorder(string data, EgretConfig? config = null, long nowUs = Noon, Action<IServiceCollection>? more = null)
    {
        Clock = new(Microseconds.ToUtc(nowUs));
        var collection = new ServiceCollection()
            .AddLogging()
            .AddSingleton(new DataFolder(data))
            .AddSingleton(new LiveConfig(config ?? new() { Cameras = new Dictionary<string, CameraConfig> { ["door"] = new() } }))
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton<IBus, MemoryBus>()
            .AddRpcClient<FootageService.FootageServiceClient>()
            .AddRpcClient<ExportService.ExportServiceClient>()
            .AddRpcClient<RetentionService.RetentionServiceClient>()
            .AddStorage();
        more?.Invoke(collection);
        services = collection.BuildServiceProvider();
        Get<Volume>().Claim();
    }

    public SteppingClock Clock { get; }

    public FootageService.FootageServiceClient Footage => Get<FootageService.FootageServiceClient>();

    public RetentionService.RetentionServiceClient Retention => Get<RetentionService.RetentionServiceClient>();

    public static long At(double seconds) => Noon + Microseconds.FromSeconds(seconds);

    public T Get<T>()
        where T : notnull => services.GetRequiredService<T>();

    /// <summary>Leaves the last file open.</summary>
    public void Feed(IEnumerable<MediaItem> items, string camera = "door")
    {
        if (!recorders.TryGetValue(camera, out var recorder))
            recorders[camera] = recorder = new(camera, Get<RecordingFiles>(), Get<GapLog>().Of(camera), Clock);
        foreach (var item in items)
        {
            if ((item.Packet?.DecodeTimeUs ?? item.Interruption?.TimeUs) is { } us && us > Clock.NowUs())
                Clock.SetUtcNow(Microseconds.ToUtc(us));
            recorder.Take(item);
        }
    }

    /// <summary>Records a run, after which the camera goes away.</summary>
    public void Record(
        TestClip clip, long startUs, double seconds, string camera = "door", GapCause then = GapCause.CameraUnreachable) =>
        Feed(clip.Play(startUs, seconds).Append(new() { Interruption = new() { Cause = then, Reason = $"{then}." } }), camera);

    public Task IndexAsync() => Get<Indexer>().CatchUpAsync(default);

    public Task RetainAsync() => Get<FootageRetention>().RunAsync(default);

    /// <summary>Indexes an hour of one-minute files that do not exist, for measuring a large index.</summary>
    /// <param name="onDisk">Makes them exist, empty, beside a journal of the size that the index has.</param>
    public Task PretendHourAsync(string camera, long startUs, StreamFormat format, bool onDisk = false)
    {
        var totals = new SampleTotals
        {
            Format = format,
            Frames = 900,
            Keyframes = 30,
            VideoBytes = 30 << 20,
            DurationUs = Us.Minute,
        };
        var minutes = Enumerable.Range(0, 60).Select(minute => startUs + (minute * Us.Minute)).ToList();
        if (onDisk)
        {
            Directory.CreateDirectory(Get<Volume>().PathOf(new HourKey(camera, startUs)));
            File.WriteAllText(Get<HourJournalFile>().PathOf(new(camera, startUs)), "\n");
            minutes.ForEach(us => File.WriteAllBytes(Get<Volume>().PathOf(new RecordingKey(camera, us, 1)), []));
        }

        return Get<IndexWriter>().ApplyAsync(
            new(
                new(Get<Volume>().Claim(), new(camera, startUs), 60 * totals.VideoBytes, 1),
                [.. minutes.Select(us => new Recording(new(camera, us, 1), us + Us.Minute, totals.VideoBytes, totals))],
                [],
                [.. minutes.Select(us => new JournalLine(Activity: new(us, Analysed: -1, Motion: 255)))]),
            default);
    }

    /// <summary>Ends as a killed process does: nothing more is written.</summary>
    public void Dispose()
    {
        foreach (var file in Get<RecentChanges>().OpenFiles)
            file.Dispose();
        services.Dispose();
    }
}

/// <summary>A fake clock whose time of day can also be set by hand, as a user or NTP would, with no time passing.</summary>
public sealed class SteppingClock(DateTimeOffset start) : FakeTimeProvider(start)
{
    public TimeSpan Error { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Error;

    public override long GetTimestamp() => base.GetUtcNow().Ticks;
}
