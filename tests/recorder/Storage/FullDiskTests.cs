using Egret.Contracts;
using Egret.Recorder.Retention;
using Egret.Testing.Archive;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Egret.Recorder.Tests.Storage;

public sealed class FullDiskTests : StorageTest
{
    [Fact]
    public async Task A_full_disk_drops_the_oldest_unprotected_footage_and_loses_no_new_frame()
    {
        var clip = await TestClip.MakeAsync(size: "32x32");
        TestRecorder.Record(clip, At(0), 240);
        await TestRecorder.Footage.KeepAsync(new() { Id = "kept", Camera = "door", StartUs = At(10), EndUs = At(20) });
        Disk.SizeBytes = Disk.UsedBytes * 9 / 8;

        TestRecorder.Record(clip, At(240), 120);

        Assert.Equal([0, 3, 4, 5], await MinutesAsync());
        Assert.Equal(Frames(clip.Play(At(240), 120)), Frames(await ReadAsync(240, 360)));
    }

    [Fact]
    public async Task With_nothing_to_free_health_fails_and_recording_resumes_once_there_is_room()
    {
        var items = (await TestClip.MakeAsync(size: "32x32")).Play(At(0), 30).ToList();
        await TestRecorder.Footage.KeepAsync(new() { Id = "all", Camera = "door", StartUs = At(0) });
        TestRecorder.Feed(items[..100]);
        Disk.SizeBytes = Disk.UsedBytes + 100;

        TestRecorder.Feed(items[100..195]);
        Assert.Equal(HealthStatus.Unhealthy, (await HealthAsync()).Status);
        Disk.SizeBytes = null;
        TestRecorder.Feed(items[195..]);
        TestRecorder.Get<SpaceGuard>().Check();
        Assert.Equal(HealthStatus.Healthy, (await HealthAsync()).Status);

        await Restart().IndexAsync();
        Assert.Equal([(GapCause.DiskFull, 9, 20)], await GapsAsync());
        var played = await Task.WhenAll(Files.Select(Player.PlayAsync));
        Assert.Equal([90, 99], played.Select(file => file.Frames.Count));
    }

    [Fact]
    public async Task Free_space_is_kept_across_cameras_with_no_index_and_never_at_the_cost_of_the_newest()
    {
        var clip = await TestClip.MakeAsync(size: "32x32");
        TestRecorder.Record(clip, At(0), 60, "yard");
        TestRecorder.Record(clip, At(60), 180);
        TestRecorder.Record(clip, At(240), 60, "yard");
        Disk.SizeBytes = Disk.UsedBytes;

        await LimitAsync(new() { MinFreeGb = Disk.UsedBytes * 0.3 / 1e9 });
        Assert.Equal(["02", "03", "04"], Files.Select(file => Path.GetFileName(file)[..2]));

        await LimitAsync(new() { MinFreeGb = 5000 });
        Assert.Equal(3, Files.Length);
        Assert.Contains("is ignored", (await HealthAsync()).Description);

        await LimitAsync(new() { MinFreeGb = Disk.SizeBytes * 0.99 / 1e9 });
        Assert.Equal(3, Files.Length);
        await TestRecorder.Get<RetentionLoop>().ConfirmAsync(TestRecorder.Get<HeldDeletions>().List().Held.Single().Id, default);
        await TestRecorder.Get<FootageRetention>().RunAsync(default);
        Assert.Equal(["03", "04"], Files.Select(file => Path.GetFileName(file)[..2]));
        Assert.Contains("only the last minutes are kept", (await HealthAsync()).Description);
    }

    [Fact]
    public async Task After_the_clock_is_set_back_new_footage_is_not_taken_for_the_oldest()
    {
        var clip = await TestClip.MakeAsync(size: "32x32");
        TestRecorder.Record(clip, At(86_400 * 365), 120);
        Restart().Record(clip, At(0), 180);

        TestRecorder.Get<SpaceGuard>().MakeRoom(TimeSpan.Zero);

        Assert.Equal([0, 1, 2], await MinutesAsync());
        Assert.Equal(4, Files.Length);
    }

    [Fact]
    public async Task The_size_limit_drops_the_oldest()
    {
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 300);

        await LimitAsync(new() { MaxGb = Disk.UsedBytes * 0.7 / 1e9 });

        Assert.Equal([2, 3, 4], await MinutesAsync());
    }

    private Task LimitAsync(Config.StorageConfig storage)
    {
        Configure(storage: storage);
        return TestRecorder.Get<FootageRetention>().RunAsync(default);
    }
}
