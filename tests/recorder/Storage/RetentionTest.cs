using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Store.Events;

namespace Egret.Recorder.Tests.Storage;

/// <summary>An archive of days, made of one-minute files of 1,000 bytes, under configs as users write them.</summary>
public abstract class RetentionTest : StorageTest
{
    protected const int FileBytes = 1000;
    private const string Input = "ffmpeg: {inputs: [rtsp://127.0.0.1:9/a]}";

    private EgretConfig config = Parse("");

    protected IReadOnlyList<HeldDeletion> Held => TestRecorder.Get<HeldDeletions>().List().Held;

    protected string Warnings => string.Join('\n', TestRecorder.Get<StorageHealth>().Warnings.Select(warning => warning.Message));

    /// <param name="door">The keys of the one camera.</param>
    protected static EgretConfig Parse(string global, string door = "", string name = "door")
    {
        var result = ConfigFile.Parse($"{global}\ncameras:\n  {name}: {{{Input}, {door}}}\n");
        return result.Config ?? throw new ArgumentException(string.Join(' ', result.Errors));
    }

    protected static string Gb(double files) => $"{files * FileBytes / 1e9:0.000000000}";

    /// <summary>Applies a config, and runs retention.</summary>
    protected Task SetAsync(string global, string door = "", string name = "door")
    {
        TestRecorder.Get<LiveConfig>().Apply(config = Parse(global, door, name));
        return PassAsync();
    }

    protected async Task PassAsync()
    {
        await TestRecorder.Get<FootageRetention>().RunAsync(default);
        await TestRecorder.Get<PictureLimits>().ReviewAsync(default);
    }

    protected async Task ExpireEventsAsync()
    {
        await TestRecorder.IndexAsync();
        await TestRecorder.Get<EventRetention>().RunAsync(default);
    }

    protected Task AfterAsync(double days)
    {
        TestRecorder.Clock.Advance(TimeSpan.FromDays(days));
        return PassAsync();
    }

    protected async Task ConfirmAsync()
    {
        Assert.NotNull(await TestRecorder.Get<RetentionLoop>().ConfirmAsync(Assert.Single(Held).Id, default));
        await PassAsync();
    }

    /// <summary>Kills the recorder, and starts another with the same config, some days later.</summary>
    protected void Reboot(double days = 0) => Restart(config, TestRecorder.Clock.NowUs() + (long)(days * Us.Day));

    /// <param name="kind">Null for footage that was never analysed.</param>
    private protected List<string> Store(int count, double daysOld, FootageKind? kind, string camera = "door")
    {
        var volume = TestRecorder.Get<Volume>();
        var lastUs = Us.Floor(TestRecorder.Clock.NowUs() - (long)(daysOld * Us.Day), Us.Minute) - Us.Minute;
        const long Middle = 0xFFFFL << 20;
        List<string> paths = [];
        foreach (var us in Enumerable.Range(0, count).Reverse().Select(i => lastUs - (i * Us.Minute)))
        {
            var key = new RecordingKey(camera, us, 1);
            Directory.CreateDirectory(volume.PathOf(key.Hour));
            // Its header cannot be read, so it counts as a minute long and the indexer leaves it alone.
            File.WriteAllBytes(volume.PathOf(key), [.. new byte[FileBytes - 16], .. "\0\0\0\0moof\0\0\0\u0010mfhd"u8]);
            paths.Add(volume.PathOf(key));
            if (kind is not null)
            {
                var minute = new ActivityMinute(
                    us,
                    Analysed: -1,
                    Motion: kind > FootageKind.Empty ? Middle : 0,
                    Alert: kind == FootageKind.Alert ? Middle : 0,
                    Detection: kind == FootageKind.Detection ? Middle : 0);
                Assert.True(TestRecorder.Get<HourJournalFile>().TryAppend(key.Hour, new(Activity: minute)));
            }
        }

        return paths;
    }

    /// <summary>Events with pictures and no footage, ten minutes apart.</summary>
    protected async Task StoreEventsAsync(int count, double daysOld, Severity severity = Severity.Alert, string camera = "door")
    {
        foreach (var us in Enumerable.Range(0, count)
            .Select(i => TestRecorder.Clock.NowUs() - (long)(daysOld * Us.Day) - (i * 10 * Us.Minute)))
        {
            var evt = new Event
            {
                Id = $"{severity}-{us}",
                Camera = camera,
                Label = "person",
                StartUs = us,
                EndUs = us + Us.Second,
                HasSnapshot = true,
                Severity = severity,
            };
            await TestRecorder.Get<EventArchive>().ImportAsync(evt, default);
            await TestRecorder.Get<EventArchive>().ImportAsync(evt, PictureKind.Snapshot, new byte[FileBytes], default);
        }
    }

    protected int Pictures(string pattern = "*") =>
        Directory.GetFiles($"{Data}/snapshots", $"{pattern}.jpg", SearchOption.AllDirectories).Length;

    protected static int Left(IEnumerable<string> paths) => paths.Count(File.Exists);
}
