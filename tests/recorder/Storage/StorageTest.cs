using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Storage;
using Egret.Testing.Archive;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Recorder.Tests.Storage;

/// <summary>A data folder, and the recorder's stored side on it.</summary>
public abstract class StorageTest : IDisposable
{
    private TestRecorder? recorder;

    protected TempFolder Folder { get; } = new();

    protected TestRecorder TestRecorder => recorder ?? Restart();

    protected string Data => Folder.PathOf("data");

    protected string[] Files =>
        [.. Directory.GetFiles(Path.Combine(Data, "recordings"), "*.mp4", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)];

    private protected FaultyDisk Disk => field ??= new(Data);

    public void Dispose()
    {
        recorder?.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static long At(double seconds) => TestRecorder.At(seconds);

    protected static FootageRange Range(double from, double to) => new() { Camera = "door", StartUs = At(from), EndUs = At(to) };

    protected static IEnumerable<Packet> Frames(IEnumerable<MediaItem> items) =>
        items.Select(item => item.Packet).Where(packet => packet is { Audio: false });

    protected static async Task<byte[]> BytesOfAsync(AsyncServerStreamingCall<ClipPart> call) =>
        [.. (await call.ResponseStream.ReadAllAsync().ToListAsync()).SelectMany(part => part.Data)];

    /// <summary>Kills the recorder, and starts another on the same folder.</summary>
    protected TestRecorder Restart(
        EgretConfig? config = null, long nowUs = TestRecorder.Noon, Action<IServiceCollection>? more = null)
    {
        recorder?.Dispose();
        return recorder = new(Data, config, nowUs, services =>
        {
            services.AddSingleton<Disk>(Disk);
            more?.Invoke(services);
        });
    }

    protected void Configure(
        RecordConfig? record = null, StorageConfig? storage = null) => TestRecorder.Get<LiveConfig>().Apply(new()
        {
            Cameras = new Dictionary<string, CameraConfig> { ["door"] = new() { Name = "door", Record = record ?? new() } },
            Storage = storage ?? new(),
        });

    protected async Task<List<MediaItem>> ReadAsync(double from, double to) =>
        await TestRecorder.Footage.ReadPackets(Range(from, to)).ResponseStream.ReadAllAsync()
            .SelectMany(batch => batch.Items).ToListAsync();

    protected async Task<List<RecordingInfo>> ListAsync(double from = 0, double to = 86_400) =>
        await TestRecorder.Footage.ListRecordings(Range(from, to)).ResponseStream.ReadAllAsync()
            .SelectMany(page => page.Recordings).ToListAsync();

    /// <summary>The minutes after noon in which the listed files start.</summary>
    protected async Task<List<int>> MinutesAsync() =>
        [.. (await ListAsync()).Select(file => (int)((file.StartUs - TestRecorder.Noon) / Us.Minute))];

    protected async Task<List<(GapCause Cause, double From, double? To)>> GapsAsync() =>
    [
        .. (await TestRecorder.Footage.ListGapsAsync(Range(0, 86_400))).Gaps.Select(gap => (
            gap.Cause,
            Microseconds.ToSeconds(gap.StartUs - TestRecorder.Noon),
            gap.HasEndUs ? Microseconds.ToSeconds(gap.EndUs - TestRecorder.Noon) : (double?)null)),
    ];

    protected async Task<Played> PlayAsync(byte[] mp4)
    {
        await File.WriteAllBytesAsync(Folder.PathOf("played.mp4"), mp4);
        return await Player.PlayAsync(Folder.PathOf("played.mp4"));
    }

    protected Task<HealthCheckResult> HealthAsync() => TestRecorder.Get<StorageHealth>().CheckHealthAsync(new());
}
