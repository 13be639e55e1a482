using Egret.Contracts;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;
using Egret.Store.Events;
using Egret.Store.Retention;

namespace Egret.Recorder.Tests.Storage;

public sealed class HeldDeletionTests : RetentionTest
{
    private const string Month = "record: {continuous: {days: 30}}";

    public static TheoryData<string, string> Slips => new()
    {
        { "record: {continuous: {days: 3}}", "3 days of all footage" },
        { $"{Month}\nstorage: {{max_gb: {Gb(30)}}}", "at most 30 kB of recordings" },
        { $"{Month}\nstorage: {{min_free_gb: {Gb(980)}}}", "980 kB to be left free, on a disk that has 790 kB free" },
    };

    [Theory]
    [MemberData(nameof(Slips))]
    public async Task A_setting_that_would_delete_in_bulk_waits_through_restarts_until_it_is_confirmed(string slip, string why)
    {
        Disk.SizeBytes = 1000 * FileBytes;
        await SetAsync(Month);
        var (old, recent) = (Store(200, 5, FootageKind.Empty), Store(10, 1, FootageKind.Empty));

        await SetAsync(slip);
        Reboot(days: 0.5);
        await PassAsync();

        Assert.Equal(200, Left(old));
        Assert.Contains(why, Assert.Single(Held).Message);
        Assert.Contains($"egret storage confirm {Held[0].Id}", Warnings);
        Assert.Null(await TestRecorder.Get<RetentionLoop>().ConfirmAsync("0badc0de", default));

        var promised = Held[0].Count;
        await ConfirmAsync();
        // Room is made five minutes ahead.
        Assert.InRange(200 - Left(old), promised, promised + 5);
        Assert.InRange(promised, 180, 200);
        Assert.Equal(10, Left(recent));
        Assert.Empty(Held);
    }

    [Theory]
    [MemberData(nameof(Slips))]
    public async Task Undoing_it_loses_nothing_and_its_id_confirms_nothing(string slip, string _)
    {
        Disk.SizeBytes = 1000 * FileBytes;
        await SetAsync(Month);
        var old = Store(210, 5, FootageKind.Empty);
        await SetAsync(slip);
        var id = Held[0].Id;

        await SetAsync("record: {continuous: {days: 4}}");
        Assert.Null(await TestRecorder.Get<RetentionLoop>().ConfirmAsync(id, default));
        await SetAsync(Month);
        await AfterAsync(4);

        Assert.Equal((210, ""), (Left(old), Warnings));
    }

    [Fact]
    public async Task It_goes_ahead_after_three_days_of_saying_so_and_days_stopped_do_not_count()
    {
        await SetAsync(Month);
        var old = Store(200, 5, FootageKind.Empty);
        await SetAsync("record: {continuous: {days: 3}}");

        await AfterAsync(2);
        Reboot(days: 5);
        await PassAsync();
        await AfterAsync(0.9);
        Assert.Equal(200, Left(old));
        Assert.Equal(Us.Day / 10, Held[0].RemainingUs);

        await AfterAsync(0.1);
        Assert.Equal((0, 0), (Left(old), Held.Count));
    }

    [Fact]
    public async Task A_change_that_deletes_an_hour_or_less_asks_nothing()
    {
        await SetAsync(Month);
        var (old, recent) = (Store(60, 5, FootageKind.Empty), Store(120, 1, FootageKind.Empty));

        await SetAsync("record: {continuous: {days: 3}}");

        Assert.Equal((0, 120, ""), (Left(old), Left(recent), Warnings));
    }

    [Fact]
    public async Task Most_of_a_young_archive_is_a_deletion_in_bulk_though_it_is_under_an_hour()
    {
        await SetAsync("");
        var files = Store(10, 0.01, FootageKind.Alert);

        await SetAsync($"storage: {{max_gb: {Gb(3)}}}");

        Assert.Equal((10, 7), (Left(files), Assert.Single(Held).Count));
    }

    [Fact]
    public async Task A_reserve_that_nothing_could_meet_is_held_however_little_is_stored_yet()
    {
        Disk.SizeBytes = 1000 * FileBytes;
        Disk.OthersBytes = 300 * FileBytes;
        await SetAsync("");
        var files = Store(10, 0.01, FootageKind.Empty);

        await SetAsync($"storage: {{min_free_gb: {Gb(900)}}}");

        Assert.Equal(10, Left(files));
        Assert.Contains("no room for more than the last minutes", Assert.Single(Held).Message);
    }

    [Fact]
    public async Task While_a_change_is_held_longer_days_apply_at_once_and_the_old_days_still_delete()
    {
        await SetAsync("record: {continuous: {days: 6}, alerts: {retain: {days: 10}}}");
        var (held, due, alerts) =
            (Store(200, 4, FootageKind.Empty), Store(5, 5.5, FootageKind.Empty), Store(5, 9.5, FootageKind.Alert));

        await SetAsync("record: {continuous: {days: 1}, alerts: {retain: {days: 30}}}");
        await AfterAsync(1);

        Assert.Equal((200, 0, 5), (Left(held), Left(due), Left(alerts)));
    }

    [Fact]
    public async Task A_preview_gives_what_will_be_held_and_changes_nothing()
    {
        const string Slip = "record: {continuous: {days: 3}}\nsnapshots: {retain: {default: 1}}";
        await SetAsync(Month);
        Store(200, 5, FootageKind.Empty);
        await StoreEventsAsync(40, 5);
        async Task<IList<HeldDeletion>> PreviewAsync(string global, string name = "door") =>
            (await TestRecorder.Retention.PreviewHeldAsync(new()
            {
                Footage = ConfiguredLimits.OfFootage(Parse(global, name: name)),
                Pictures = ConfiguredLimits.OfPictures(Parse(global, name: name)),
            })).Held;

        var previewed = await PreviewAsync(Slip);
        await PassAsync();
        Assert.Empty(Held);
        await SetAsync(Slip);

        Assert.Equal([200, 40], previewed.Select(held => held.Count));
        Assert.Equal(previewed, Held);
        Assert.Empty(await PreviewAsync(Slip, name: "another"));
    }

    [Fact]
    public async Task Shorter_days_for_pictures_are_held_too()
    {
        await SetAsync("snapshots: {retain: {default: 365}}");
        await StoreEventsAsync(40, 30);

        await SetAsync("snapshots: {retain: {default: 365, objects: {person: 3}}}");
        Reboot();
        await ExpireEventsAsync();
        Assert.Equal(40, Pictures());
        Assert.Contains("3 days of pictures of person. That would delete the pictures of 40 events", Assert.Single(Held).Message);

        await ConfirmAsync();
        await ExpireEventsAsync();
        Assert.Equal(0, Pictures());
        Assert.Empty(await TestRecorder.Get<EventStore>().ListAsync(new(), default));
    }

    [Fact]
    public async Task Footage_from_before_the_upgrade_goes_under_a_new_rule_only_when_an_admin_confirms()
    {
        // Version 0.1 kept alerts and unanalysed footage for ever under this config, and the rest for 2 days.
        var (alerts, unanalysed) = (Store(3, 9, FootageKind.Alert), Store(100, 20, null));
        var empty = Store(3, 1, FootageKind.Empty);
        Reboot();
        await SetAsync("record: {continuous: {days: 2}}");
        TestRecorder.Clock.Advance(TimeSpan.FromDays(1));
        var since = Store(3, 0.5, null);

        for (var week = 0; week < 4; week++)
        {
            await AfterAsync(7);
            Reboot();
        }

        await PassAsync();
        Assert.Equal((3, 100, 0, 0), (Left(alerts), Left(unanalysed), Left(empty), Left(since)));
        Assert.True(Assert.Single(Held) is { Count: 103, HasRemainingUs: false });

        await ConfirmAsync();
        Assert.Equal((0, ""), (Files.Length, Warnings));
    }

    [Fact]
    public async Task Confirming_something_else_does_not_release_footage_from_before_the_upgrade()
    {
        const string Days = "record: {continuous: {days: 5}}";
        var alerts = Store(3, 9, FootageKind.Alert);
        Store(200, 1, FootageKind.Empty);
        Reboot();
        await SetAsync(Days);
        await SetAsync($"{Days}\nstorage: {{max_gb: {Gb(30)}}}");

        await ConfirmAsync();
        await AfterAsync(2);

        Assert.Equal((3, 3), (Left(alerts), Assert.Single(Held).Count));
    }

    [Fact]
    public async Task Footage_from_a_drained_recorder_keeps_what_protected_it_there()
    {
        await SetAsync("record: {continuous: {days: 2}}");
        var (retention, nowUs) = (TestRecorder.Get<FootageRetention>(), TestRecorder.Clock.NowUs());
        await retention.AdoptAsync("departed", ConfiguredLimits.OfFootage(Parse(Month)).For("door"), 0, default);
        await retention.AdoptAsync("door", null, nowUs - (10 * Us.Day), default);
        List<string>[] moved = [Store(3, 20, null, "departed"), Store(3, 5, null), Store(3, 11, null)];

        Reboot();
        await PassAsync();

        Assert.Equal([3, 0, 3], moved.Select(Left));
    }

    [Fact]
    public async Task An_upgrade_that_changes_nothing_for_this_config_asks_nothing()
    {
        var (due, kept) = (Store(3, 2.1, FootageKind.Empty), Store(100, 20, FootageKind.Alert));
        Reboot();

        await SetAsync("record: {continuous: {days: 2}, alerts: {retain: {days: 30}}, detections: {retain: {days: 30}}}");

        Assert.Equal((0, 100, ""), (Left(due), Left(kept), Warnings));
    }

    [Fact]
    public async Task With_its_record_of_the_limits_damaged_nothing_goes_in_bulk()
    {
        await SetAsync(Month);
        var old = Store(200, 5, FootageKind.Empty);
        await File.WriteAllTextAsync($"{Data}/recordings/retention.json", "{\"wanted\":");
        Reboot();

        await SetAsync("record: {continuous: {days: 3}}");

        Assert.Equal((200, 1), (Left(old), Held.Count));
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(5)]
    public async Task Another_program_that_fills_the_disk_is_announced_before_the_archive_goes(int filesAtATime)
    {
        Disk.SizeBytes = 4000 * FileBytes;
        Disk.OthersBytes = 3000 * FileBytes;
        await SetAsync("");
        var (alerts, empty) = (Store(120, 9, FootageKind.Alert), Store(480, 2, FootageKind.Empty));

        // 200 are to be left free, and below 50 the disk is really full.
        while (Held.Count == 0)
        {
            Disk.OthersBytes += Math.Min(filesAtATime * FileBytes, Disk.SpaceAt(Data).FreeBytes - (60 * FileBytes));
            await AfterAsync(10.0 / 86_400);
        }

        Assert.InRange(Left(empty), 480 - 70, 480);
        Assert.Contains("Another program", Warnings);

        var left = Left(empty);
        Reboot();
        Disk.OthersBytes += Disk.SpaceAt(Data).FreeBytes;
        TestRecorder.Get<SpaceGuard>().Check();
        await PassAsync();
        Assert.Equal((120, left - 50), (Left(alerts), Left(empty)));
        Assert.Contains("Another program", Warnings);

        Disk.OthersBytes = 0;
        await PassAsync();
        Assert.Equal("", Warnings);
    }

    [Fact]
    public async Task Space_that_recordings_were_not_using_does_not_count_as_taken()
    {
        Disk.SizeBytes = 4000 * FileBytes;
        await SetAsync("");
        Store(480, 2, FootageKind.Empty);
        await SetAsync($"storage: {{min_free_gb: {Gb(3530)}}}");
        await SetAsync("");

        Disk.OthersBytes = Disk.SpaceAt(Data).FreeBytes - (60 * FileBytes);
        await PassAsync();

        Assert.Contains("have taken 140 kB that recordings had", Assert.Single(Held).Message);
    }

    [Fact]
    public async Task Confirming_gives_the_other_program_its_room()
    {
        Disk.SizeBytes = 4000 * FileBytes;
        await SetAsync("");
        Store(480, 2, FootageKind.Empty);
        Disk.OthersBytes = Disk.SpaceAt(Data).FreeBytes - (60 * FileBytes);
        await PassAsync();

        await ConfirmAsync();
        await AfterAsync(0.001);

        Assert.Equal((205 * FileBytes, ""), (Disk.SpaceAt(Data).FreeBytes, Warnings));
    }
}
