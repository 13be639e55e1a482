using Egret.Recorder.Retention;
using Egret.Store.Retention;

namespace Egret.Recorder.Tests.Storage;

public sealed class RetentionDaysTests : RetentionTest
{
    private const double Ever = double.PositiveInfinity;
    private const string Blind = "detect: {enabled: false}, motion: {enabled: false}";

    [Theory]
    [InlineData("", "", Ever, Ever, Ever, Ever, Ever)]
    [InlineData("continuous: {days: 2}", "", 2, 2, 10, 10, 2)]
    [InlineData("continuous: {days: 30}", "", 30, 30, 30, 30, 30)]
    [InlineData("continuous: {days: 0}", "", 0, 0, 10, 10, 10)]
    [InlineData("motion: {days: 7}", "", 0, 7, 10, 10, 7)]
    [InlineData("retain: {days: 7, mode: motion}", "", 0, 7, 10, 10, 7)]
    [InlineData("alerts: {retain: {days: 30}}", "", 0, 0, 10, 30, 30)]
    [InlineData("alerts: {retain: {days: 3}}", "", 0, 0, 3, 3, 3)]
    [InlineData("detections: {retain: {days: 20}}", "", 0, 0, 20, 20, 20)]
    [InlineData("continuous: {days: 2}", Blind, 2, 2, 10, 10, 2)]
    [InlineData("continuous: {days: 2}, motion: {days: 7}, alerts: {retain: {days: 30}}", Blind, 2, 7, 10, 30, 2)]
    [InlineData(
        "continuous: {days: 2}, motion: {days: 7}, alerts: {retain: {days: 30}}", "detect: {enabled: false}", 2, 7, 10, 30, 7)]
    [InlineData("motion: {days: 7}", Blind, 0, 7, 10, 10, 7)]
    public void Once_any_days_are_written_nothing_is_kept_for_ever(
        string record, string door, double all, double motion, double detections, double alerts, double unanalysed)
    {
        var rule = ConfiguredLimits.OfFootage(Parse($"record: {{{record}}}", door)).For("door");

        Assert.Equal(
            (all, motion, detections, alerts, unanalysed),
            (rule.ContinuousDays, rule.MotionDays, rule.Detections.Days, rule.Alerts.Days, rule.UnanalysedDays));
    }

    [Fact]
    public async Task A_camera_that_analyses_nothing_keeps_its_continuous_days()
    {
        await SetAsync("record: {continuous: {days: 2}}", Blind);
        var (old, recent) = (Store(90, 2.01, null), Store(90, 1.9, null));

        await PassAsync();

        Assert.Equal((0, 90), (Left(old), Left(recent)));
        Assert.Equal("", Warnings);
    }

    [Fact]
    public async Task Frigates_seven_days_of_motion_keep_that_and_ten_days_of_alerts()
    {
        await SetAsync("record: {motion: {days: 7}}");
        List<string>[] stored =
        [
            Store(5, 1, FootageKind.Empty), Store(5, 6.9, FootageKind.Motion), Store(5, 7.1, FootageKind.Motion),
            Store(5, 7.2, null), Store(5, 9.9, FootageKind.Alert), Store(5, 10.1, FootageKind.Alert),
        ];

        await PassAsync();

        Assert.Equal([0, 5, 0, 0, 5, 0], stored.Select(Left));
    }

    [Fact]
    public async Task A_camera_that_has_left_the_config_keeps_the_limits_that_it_had()
    {
        await SetAsync("record: {continuous: {days: 1}}", "record: {continuous: {days: 20}}, snapshots: {retain: {default: 40}}");
        var footage = Store(5, 15, FootageKind.Empty);
        await StoreEventsAsync(5, 35);

        await SetAsync("record: {continuous: {days: 1}}", name: "porch");
        Reboot();
        await AfterAsync(4);
        await ExpireEventsAsync();
        Assert.Equal((5, 5), (Left(footage), Pictures()));

        await AfterAsync(2);
        await ExpireEventsAsync();
        Assert.Equal((0, 0), (Left(footage), Pictures()));
    }

    [Fact]
    public async Task Pictures_under_a_key_that_this_config_never_had_live_by_the_global_days()
    {
        await StoreEventsAsync(20, 30, camera: "old_key");
        await StoreEventsAsync(3, 366, camera: "old_key");

        await SetAsync("snapshots: {retain: {default: 365}}");
        await ExpireEventsAsync();

        Assert.Equal(20, Pictures());
        Assert.Empty(Held);
    }
}
