using CsCheck;
using Egret.Contracts;
using Egret.Recorder.Retention;
using Egret.Recorder.Storage;

namespace Egret.Recorder.Tests.Storage;

public sealed class PressureTests : RetentionTest
{
    [Fact]
    public async Task Empty_footage_goes_before_older_alerts_and_the_days_that_are_missed_are_a_fault()
    {
        const string Days = "record: {continuous: {days: 2}, alerts: {retain: {days: 30}}}";
        await SetAsync(Days);
        var (alerts, empty) = (Store(20, 3, FootageKind.Alert), Store(100, 1, FootageKind.Empty));

        await SetAsync($"{Days}\nstorage: {{max_gb: {Gb(95)}}}");
        Reboot();
        await PassAsync();

        Assert.Equal(20, Left(alerts));
        Assert.Equal(empty[25..], empty.Where(File.Exists));
        Assert.Contains(
            "room for only 95 kB of it: empty footage of door went after 25.3 hours where the config asks for 2 days", Warnings);
        await SetAsync(Days);
        Assert.Equal("", Warnings);
    }

    [Fact]
    public async Task A_full_disk_takes_each_rank_in_turn_and_the_newest_hours_last()
    {
        await SetAsync("record: {continuous: {days: 20}, detections: {retain: {days: 20}}, alerts: {retain: {days: 20}}}");
        List<string>[] worstFirst =
        [
            Store(1, 21, FootageKind.Alert), Store(1, 3, FootageKind.Empty, "yard"), Store(1, 2, FootageKind.Empty),
            Store(1, 5, null), Store(1, 4, FootageKind.Motion), Store(1, 6, FootageKind.Detection),
            Store(1, 8, FootageKind.Alert), Store(1, 7, FootageKind.Alert), Store(1, 0.1, FootageKind.Empty),
            Store(1, 0.2, FootageKind.Motion), Store(1, 0.3, FootageKind.Detection), Store(1, 0.4, FootageKind.Alert),
        ];

        for (var gone = 1; gone <= worstFirst.Length; gone++)
        {
            Assert.True(TestRecorder.Get<SpaceGuard>().MakeRoom(TimeSpan.Zero));
            Assert.Equal(worstFirst.Select((_, i) => i < gone ? 0 : 1), worstFirst.Select(Left));
        }
    }

    [Fact]
    public async Task Old_pictures_make_room_after_old_footage_and_before_the_newest_hours()
    {
        await SetAsync("");
        var (old, recent) = (Store(4, 5, FootageKind.Alert), Store(60, 0.1, FootageKind.Empty));
        await StoreEventsAsync(10, 3, Severity.Alert);
        await StoreEventsAsync(10, 2, Severity.Detection);
        Disk.SizeBytes = 1000 * FileBytes;
        Disk.OthersBytes = Disk.SpaceAt(Data).FreeBytes - (34 * FileBytes);

        await PassAsync();

        Assert.Equal((0, 60), (Left(old), Left(recent)));
        Assert.Equal((0, 8), (Pictures("Detection*"), Pictures("Alert*")));
        Assert.Contains("pictures are deleted before their days: 12", Warnings);
    }

    [Fact]
    public async Task A_disk_that_cannot_hold_the_newest_hours_is_a_fault_with_no_days_written()
    {
        await SetAsync($"storage: {{max_gb: {Gb(100)}}}");
        Store(101, 3, FootageKind.Empty);
        await PassAsync();
        Assert.Equal("", Warnings);

        Store(101, 0.1, FootageKind.Empty);
        await PassAsync();
        Assert.Contains("empty footage of door went after 4.1 hours.", Warnings);
    }

    [Fact]
    public async Task No_order_of_settings_restarts_and_pressure_deletes_better_footage_before_worse()
    {
        var deletions = 0;
        for (var seed = 1UL; seed <= 20; seed++)
        {
            using var site = new RandomSite(new(1, seed));
            deletions += await site.RunAsync(steps: 30);
        }

        Assert.InRange(deletions, 300, int.MaxValue);
    }

    /// <summary>Knows each file's value and days by itself, and checks every deletion against them.</summary>
    private sealed class RandomSite(PCG random) : RetentionTest
    {
        private static readonly string[] Cameras = ["door", "yard"];

        private readonly Dictionary<string, (FootageKind Kind, long EndUs)> stored = [];

        // For each kind, the days in the config, and the most that have been in force since nothing was held.
        private double[] written = [.. Enumerable.Repeat(double.PositiveInfinity, 4)];
        private double[] inForce = [.. Enumerable.Repeat(double.PositiveInfinity, 4)];

        public async Task<int> RunAsync(int steps)
        {
            Disk.SizeBytes = 100 * FileBytes;
            await SetAsync("");
            var deletions = 0;
            for (var step = 0; step < steps; step++)
            {
                var choice = step < 3 ? 0 : random.Next(8);
                await (choice switch
                {
                    < 3 => RecordAsync(),
                    3 => ChangeSettingsAsync(),
                    4 => RebootAsync(),
                    5 => FillAsync(),
                    6 => Held is [var held]
                        ? TestRecorder.Get<RetentionLoop>().ConfirmAsync(held.Id, default)
                        : TestRecorder.IndexAsync(),
                    _ => TestRecorder.IndexAsync(),
                });
                await PassAsync();
                deletions += CheckDeletions();
            }

            return deletions;
        }

        private Task RecordAsync()
        {
            // Four stretches of three minutes each, within the hours that pass.
            for (var stretch = 0; stretch < 4; stretch++)
            {
                TestRecorder.Clock.Advance(TimeSpan.FromHours(1 + random.Next(5)));
                var (kind, endUs) =
                    ((FootageKind)random.Next(4), Us.Floor(TestRecorder.Clock.NowUs(), Us.Minute) - (5 * Us.Minute));
                var count = (int)Math.Clamp((Disk.SpaceAt(Data).FreeBytes / FileBytes) - 1, 0, 3);
                foreach (var (i, path) in Store(count, 4.5 / 1440, kind, Cameras[random.Next(2)]).Index())
                    stored[path] = (kind, endUs - ((count - 1 - i) * Us.Minute));
            }

            TestRecorder.Clock.Advance(TimeSpan.FromHours(2));
            return Task.CompletedTask;
        }

        private Task ChangeSettingsAsync()
        {
            written = [.. Enumerable.Range(0, 4).Select(_ => random.Next(12) / 2.0).Order()];
            inForce = [.. inForce.Zip(written, Math.Max)];
            var storage = random.Next(3) switch
            {
                0 => $"max_gb: {Gb(5 + random.Next(80))}",
                1 => $"min_free_gb: {Gb(4 + random.Next(90))}",
                _ => "",
            };
            return SetAsync(
                $"record: {{continuous: {{days: {written[0]}}}, motion: {{days: {written[1]}}}, detections: {{retain: " +
                $"{{days: {written[2]}}}}}, alerts: {{retain: {{days: {written[3]}}}}}}}\nstorage: {{{storage}}}");
        }

        private Task RebootAsync()
        {
            Reboot(days: random.Next(3) / 4.0);
            foreach (var file in random.Next(2) == 0 ? Directory.GetFiles(Data, "recordings.db*") : [])
                File.Delete(file);
            return Task.CompletedTask;
        }

        private Task FillAsync()
        {
            Disk.OthersBytes = random.Next(2) == 0
                ? 0
                : Disk.OthersBytes + Disk.SpaceAt(Data).FreeBytes - random.Next(3 * FileBytes);
            TestRecorder.Get<SpaceGuard>().Check();
            return Task.CompletedTask;
        }

        private int CheckDeletions()
        {
            if (Held.Count == 0)
                inForce = written;
            var nowUs = TestRecorder.Clock.NowUs();
            double Age(string path) => (double)(nowUs - stored[path].EndUs) / Us.Day;
            (bool, FootageKind, long) Value(string path) => (Age(path) < 0.75, stored[path].Kind, stored[path].EndUs);
            var (gone, left) = (stored.Keys.Where(path => !File.Exists(path)).ToList(), stored.Keys.Where(File.Exists).ToList());

            Assert.DoesNotContain(left, path => Age(path) > inForce[(int)stored[path].Kind]);
            var early = gone.FindAll(path => Age(path) <= written[(int)stored[path].Kind]);
            if (early.Count > 0 && left.Count > 0 && (early.Max(Value), left.Min(Value)) is var (best, worst))
                Assert.True(best.CompareTo(worst) < 0, $"{best} went before {worst}.");
            gone.ForEach(path => stored.Remove(path));
            return early.Count;
        }
    }
}
