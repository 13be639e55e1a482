using Egret.Contracts;
using Egret.Recorder.Retention;
using Egret.Testing.Archive;

namespace Egret.Recorder.Tests.Storage;

public sealed class ForecastTests : RetentionTest
{
    private const double Ever = double.PositiveInfinity;

    [Theory]
    [InlineData(0, 0, Ever, Ever, 25.0)]
    [InlineData(0, 0, 2, 2, null)]
    [InlineData(0, 0, 2, Ever, 94.0)]
    [InlineData(0, 0, 30, 30, 25.0)]
    [InlineData(60, 0, Ever, Ever, 10.0)]
    [InlineData(60, 60, Ever, Ever, 25.0)]
    [InlineData(100, 0, Ever, Ever, 0.0)]
    public void The_days_until_full_allow_for_what_expires(
        long used, long expiringTomorrow, double emptyDays, double alertDays, double? days)
    {
        var until = StorageOutlook.DaysUntil(
            100, used, new Dictionary<long, long> { [24] = expiringTomorrow }, [new(3, emptyDays), new(1, alertDays)]);

        Assert.Equal(days, until is { } found ? Math.Round(found, 6) : null);
    }

    [Fact]
    public async Task A_quiet_camera_that_keeps_only_motion_is_not_judged_by_its_bit_rate()
    {
        Disk.SizeBytes = 1000 * FileBytes;
        await SetAsync("record: {motion: {days: 7}}");
        Store(5, 1.5, FootageKind.Empty);
        Store(10, 0.5, FootageKind.Motion);
        TestRecorder.Get<SpaceGuard>().Check();
        await PassAsync();

        var use = await TestRecorder.Get<SpaceUse>()
            .ReadAsync([new() { Camera = "door", Roles = { InputRole.Record }, BitsPerSecond = 4e6 }], default);

        Assert.Equal((false, 70 * FileBytes, false), (use!.HasDaysUntilFull, use.SettledBytes, use.EarlyGuess));
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("record: {continuous: {days: 2}}", true)]
    public async Task A_disk_that_retention_never_lets_fill_is_said_not_to_and_a_first_guess_is_marked(
        string record, bool settles)
    {
        await SetAsync(record);
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 1200);
        var bytesPerDay = Disk.UsedBytes * 72;
        Disk.SizeBytes = 20 * bytesPerDay;
        await TestRecorder.IndexAsync();
        TestRecorder.Get<SpaceGuard>().Check();
        await PassAsync();

        var use = await TestRecorder.Get<SpaceUse>()
            .ReadAsync([new() { Camera = "door", Roles = { InputRole.Record } }], default);

        Assert.Equal((!settles, settles, true), (use!.HasDaysUntilFull, use.HasSettledBytes, use.EarlyGuess));
        Assert.Equal(settles ? 2 : 19, settles ? (double)use.SettledBytes / bytesPerDay : use.DaysUntilFull, 0.05);

        TestRecorder.Clock.Advance(TimeSpan.FromDays(1));
        Assert.False((await TestRecorder.Get<SpaceUse>()
            .ReadAsync([new() { Camera = "door", Roles = { InputRole.Record }, BitsPerSecond = 1 }], default))!.EarlyGuess);
    }
}
