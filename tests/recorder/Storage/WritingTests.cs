using System.Runtime.CompilerServices;
using Egret.Config;
using Egret.Contracts;
using Egret.Recorder.Index;
using Egret.Recorder.Live;
using Egret.Recorder.Writing;
using Egret.Testing.Archive;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Internal;

namespace Egret.Recorder.Tests.Storage;

public sealed class WritingTests : StorageTest
{
    [Theory]
    [InlineData(TestClip.H264, true, "avc1")]
    [InlineData(TestClip.Reordered, true, "avc1")]
    [InlineData(TestClip.H265, false, "hvc1")]
    [InlineData(TestClip.Mjpeg, false, "mp4v")]
    public async Task Every_frame_is_stored_once_and_untouched_in_files_that_play(string encoder, bool sound, string tag)
    {
        var clip = await TestClip.MakeAsync(encoder, sound: sound);

        TestRecorder.Record(clip, At(3590), 20);

        Assert.Equal(["12", "13"], Files.Select(file => Path.GetFileName(Path.GetDirectoryName(file))));
        Assert.Equal(Frames(clip.Play(At(3590), 20)), Frames(await ReadAsync(3590, 3610)));
        foreach (var file in Files)
        {
            var played = await Player.PlayAsync(file);
            Assert.Equal(10 * TestClip.Fps, played.Frames.Count);
            Assert.InRange(played.SoundSeconds.Count, sound ? 150 : 0, sound ? 160 : 0);
            Assert.Equal(tag, (string?)played.Probe["streams"]![0]!["codec_tag_string"]);
        }
    }

    [Fact]
    public async Task All_but_the_last_second_is_on_disk_when_the_process_is_killed()
    {
        var clip = await TestClip.MakeAsync();
        TestRecorder.Feed(clip.Play(At(0), 10));

        await Restart(nowUs: At(30)).IndexAsync();

        Assert.InRange(Frames(await ReadAsync(0, 10)).Count(), 9 * TestClip.Fps, 10 * TestClip.Fps);
    }

    [Fact]
    public async Task Sound_that_arrives_a_second_late_is_all_kept()
    {
        var items = (await TestClip.MakeAsync(sound: true)).Play(At(55), 10).ToList();

        TestRecorder.Feed(
            items.OrderBy(item => item.Packet is null ? 0 : item.Packet.TimeUs + (item.Packet.Audio ? 1_000_000 : 0)));

        var stored = (await ReadAsync(55, 65)).Where(item => item.Packet is { Audio: true }).ToList();
        Assert.Equal(135, stored.Count);
        Assert.Equal(items.Where(item => item.Packet is { Audio: true }).Take(stored.Count), stored);
    }

    [Fact]
    public async Task A_clock_set_back_overwrites_nothing()
    {
        var (first, second) = (await TestClip.MakeAsync(), await TestClip.MakeAsync(size: "320x240"));

        TestRecorder.Feed(first.Play(At(0), 8));
        TestRecorder.Record(second, At(0), 8);

        Assert.Equal(16 * TestClip.Fps, Frames(await ReadAsync(0, 8)).Count());
        Assert.Equal([8_000_000, 8_000_000], (await ListAsync()).Select(file => file.EndUs - file.StartUs));
    }

    [Fact]
    public async Task Recording_goes_on_while_the_index_is_locked_and_the_index_catches_up()
    {
        await TestRecorder.IndexAsync();
        await using (var other = new SqliteConnection($"Data Source={Data}/recordings.db;Pooling=False"))
        {
            await other.OpenAsync();
            await using var exclusive = await other.BeginTransactionAsync();
            TestRecorder.Record(await TestClip.MakeAsync(), At(0), 130);
            Assert.Equal([0, 1, 2], await MinutesAsync());
        }

        await TestRecorder.IndexAsync();
        Restart();

        Assert.Equal([0, 1, 2], await MinutesAsync());
    }

    [Fact]
    public async Task A_failed_sync_ends_the_file_and_is_a_gap()
    {
        var items = (await TestClip.MakeAsync()).Play(At(0), 12).ToList();
        TestRecorder.Feed(items[..45]);
        Disk.SyncFails = true;
        TestRecorder.Get<RecentChanges>().OpenFiles.Single().Sync();
        TestRecorder.Feed(items[45..55]);
        Assert.Equal(HealthStatus.Unhealthy, (await HealthAsync()).Status);

        Disk.SyncFails = false;
        TestRecorder.Feed(items[55..]);

        Assert.Equal([(GapCause.DiskFailed, 3.6, 6)], await GapsAsync());
        Assert.Equal(HealthStatus.Healthy, (await HealthAsync()).Status);
    }

    [Fact]
    public async Task The_loop_writes_what_it_holds_when_the_stream_stalls_and_closes_the_file_when_stopped()
    {
        var clip = await TestClip.MakeAsync();
        var camera = new CameraConfig { Ffmpeg = new() { Inputs = [new() { Roles = [Role.Record] }] } };
        Restart(
            new() { Cameras = new Dictionary<string, CameraConfig> { ["door"] = camera } },
            more: services => services.AddSingleton<ILiveMedia>(new StallingCamera(clip.Play(At(0), 2.5)))
                .AddSingleton<IHostApplicationLifetime, ApplicationLifetime>());
        var loop = TestRecorder.Get<RecordingLoop>();

        await loop.StartAsync(default);
        await Eventually.TrueAsync(async () =>
        {
            TestRecorder.Clock.Advance(TimeSpan.FromSeconds(1));
            return await ListAsync() is [{ EndUs: var end }] && end == At(2.5);
        });
        TestRecorder.Get<IHostApplicationLifetime>().StopApplication();
        await loop.StopAsync(default);

        Assert.Equal(Recorder.Storage.FileState.Closed, Recorder.Storage.RecordingReader.Read(Files.Single()).State);
        Assert.Equal([(GapCause.EgretStopped, 2.5, null)], await GapsAsync());
    }

    private sealed class StallingCamera(IEnumerable<MediaItem> items) : ILiveMedia
    {
        public async IAsyncEnumerable<MediaBatch> ReadAsync(
            SubscribeRequest request, long queueBytes, [EnumeratorCancellation] CancellationToken ct)
        {
            yield return new() { Items = { items } };
            await Task.Delay(Timeout.Infinite, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
