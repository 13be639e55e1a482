using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Platform.Bus;
using Egret.Recorder.Journal;
using Egret.Recorder.Retention;
using Egret.Store.Events;
using Egret.Store.Retention;
using Egret.Testing.Archive;

namespace Egret.Recorder.Tests.Storage;

public sealed class RetentionTests : StorageTest
{
    private static readonly RecordConfig Tiered = new()
    {
        Continuous = new() { Days = 1 },
        Motion = new() { Days = 2 },
        Detections = new() { Retain = new() { Days = 3, Mode = RetainMode.All } },
        Alerts = new() { Retain = new() { Days = 4, Mode = RetainMode.All } },
    };

    [Theory]
    [InlineData(RetainMode.All, false, false, 4)]
    [InlineData(RetainMode.Motion, false, false, 1)]
    [InlineData(RetainMode.Motion, true, false, 4)]
    [InlineData(RetainMode.ActiveObjects, true, false, 2)]
    [InlineData(RetainMode.ActiveObjects, false, true, 4)]
    public void The_mode_chooses_which_parts_of_an_alert_are_kept(RetainMode mode, bool motion, bool objects, double days)
    {
        var record = Tiered with { Alerts = new() { Retain = new() { Days = 4, Mode = mode } } };
        var activity = new Activity([new(At(0), Analysed: -1, Motion: motion ? 1 : 0, Objects: objects ? 1 : 0, Alert: -1)]);
        var limits = ConfiguredLimits.OfFootage(
            new() { Cameras = new Dictionary<string, CameraConfig> { ["door"] = new() { Record = record } } });
        var file = StoredFile.Of([(new("door", At(0), 1), At(60), 1)], activity).Single();

        Assert.Equal(days, RetentionPolicy.DaysToKeep(limits.For("door"), file));
    }

    [Fact]
    public async Task Each_kind_of_footage_lives_for_its_own_days_even_with_the_index_rebuilt()
    {
        // By minute: 0 quiet, 1 motion, 2 a detection, 3 its post-capture, 4 pre-capture, 5 an alert, 6 quiet, 7 never analysed.
        Configure(Tiered);
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 480);
        await HearAsync(
            Enumerable.Range(0, 211)
                .Select(i => new Observation { TimeUs = At(2 * i), Motion = { i == 45 ? [new()] : (Box[])[] } }),
            new() { Id = "d", StartUs = At(150), EndUs = At(178), Severity = Severity.Detection },
            new() { Id = "a", StartUs = At(303), EndUs = At(320), Severity = Severity.Alert });
        Restart(nowUs: At(480));
        File.Delete($"{Data}/recordings.db");
        Configure(Tiered);

        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 7], await AfterDaysAsync(0.5));
        Assert.Equal([1, 2, 3, 4, 5, 7], await AfterDaysAsync(1));
        Assert.Equal([2, 3, 4, 5, 7], await AfterDaysAsync(1));
        Assert.Equal([4, 5, 7], await AfterDaysAsync(1));
        Assert.Empty(await AfterDaysAsync(1));

        await AfterDaysAsync(30);
        Assert.Empty(Directory.GetFileSystemEntries($"{Data}/recordings/door"));
    }

    [Fact]
    public void An_incident_whose_end_is_never_heard_is_noted_as_it_goes_and_holds_expiry_back()
    {
        var notes = new ActivityNotes();
        List<ActivityMinute> saved = [];

        notes.Note(new IncidentChange { After = new() { Id = "a", StartUs = At(58), Severity = Severity.Alert } });
        foreach (var second in (int[])[58, 60, 62])
            notes.Note(new Observation { TimeUs = At(second) });
        notes.Save(minute =>
        {
            saved.Add(minute);
            return true;
        });

        Assert.Equal(5, new Activity(saved).Seconds(minute => minute.Alert, At(0), At(120)));
        Assert.Equal(At(58), notes.UnsettledFromUs);
    }

    [Fact]
    public async Task A_mark_protects_footage_with_every_database_gone_until_it_is_taken_off()
    {
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 240);
        await TestRecorder.Footage.KeepAsync(new() { Id = "1.5-abc", Camera = "door", StartUs = At(115), EndUs = At(125) });
        Restart(nowUs: At(240));
        Configure(Tiered);

        Assert.Equal([1, 2], await AfterDaysAsync(5));
        await TestRecorder.Footage.ReleaseAsync(new() { Id = "1.5-abc" });
        Assert.Empty(await AfterDaysAsync(0));
    }

    [Fact]
    public async Task A_mark_with_an_expiry_protects_footage_until_then_and_goes_by_itself()
    {
        Configure(Tiered);
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 120);
        await TestRecorder.Footage.KeepAsync(
            new() { Id = "clip-1", Camera = "door", StartUs = At(70), EndUs = At(80), ExpiresUs = At(6 * 86_400) });

        Assert.Equal([1], await AfterDaysAsync(5));
        Assert.Empty(await AfterDaysAsync(2));
        Assert.Empty(Directory.GetFiles($"{Data}/recordings/keep.marks"));
    }

    [Fact]
    public async Task An_unreadable_mark_stops_expiry()
    {
        Configure(Tiered);
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 10);
        Folder.Write("data/recordings/keep.marks/torn.json", "{\"id\":");

        Assert.Equal([0], await AfterDaysAsync(5));
        Assert.Contains("torn.json", (await HealthAsync()).Description);
    }

    [Fact]
    public async Task An_index_that_has_yet_to_hear_of_an_alert_does_not_cost_its_footage()
    {
        Configure(Tiered);
        await TestRecorder.RetainAsync();
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 180);
        await HearAsync(Enumerable.Range(0, 91).Select(i => new Observation { TimeUs = At(2 * i) }));
        await TestRecorder.IndexAsync();
        TestRecorder.Get<HourJournalFile>().TryAppend(new("door", At(0)), new(Activity: new(At(60), Alert: 1 << 30)));
        TestRecorder.Clock.Advance(TimeSpan.FromDays(3));

        await TestRecorder.Get<FootageRetention>().RunAsync(default);

        Assert.Equal([1], await MinutesAsync());
    }

    [Theory]
    [InlineData("running")]
    [InlineData("stopped")]
    [InlineData("stopped, with no clock file")]
    public async Task A_clock_that_leaps_years_ahead_ages_nothing(string when)
    {
        var leap = TimeSpan.FromDays(3650);
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 10);
        TestRecorder.Get<ArchiveClock>().Read();
        if (when.EndsWith("file", StringComparison.Ordinal))
            File.Delete($"{Data}/recordings/clock.json");
        (when == "running" ? TestRecorder : Restart()).Clock.Error = leap;
        Configure(Tiered);
        Assert.Equal([0], await AfterDaysAsync(0));

        Restart(nowUs: At(leap.TotalSeconds + 60));
        Configure(Tiered);

        Assert.Equal([0], await AfterDaysAsync(3));
        Assert.Empty(await AfterDaysAsync(2));
    }

    [Fact]
    public async Task An_event_expires_with_the_last_of_its_media()
    {
        var (eventStore, incidentStore) = (TestRecorder.Get<EventStore>(), TestRecorder.Get<IncidentStore>());
        Configure(Tiered);
        TestRecorder.Record(await TestClip.MakeAsync(size: "32x32"), At(0), 180);
        var events = ((string[])["plain", "kept"]).Select((id, i) => new Event
        {
            Id = id,
            Camera = "door",
            Source = EventSource.Tracker,
            StartUs = At(20 + (120 * i)),
            EndUs = At(30 + (120 * i)),
            HasClip = true,
            HasSnapshot = true,
        }).ToList();
        foreach (var evt in events)
        {
            await TestRecorder.Get<EventArchive>().ImportAsync(evt, default);
            await TestRecorder.Get<EventArchive>().ImportAsync(evt, PictureKind.Snapshot, new byte[1], default);
            await TestRecorder.Get<EventArchive>().ImportAsync(
                new Incident { Id = evt.Id, StartUs = evt.StartUs, EndUs = evt.EndUs, EventIds = { evt.Id } }, default);
        }

        // As when it is marked while still open.
        await TestRecorder.Footage.KeepAsync(new() { Id = "kept", Camera = "door", StartUs = At(135) });

        await AfterDaysAsync(3);
        Assert.Equal(events[0], (await eventStore.FindAsync("plain", default))?.Event);
        Assert.Equal(At(155), TestRecorder.Get<KeepMarks>().Find("kept")?.EndUs);
        await AfterDaysAsync(2);
        Assert.True((await eventStore.FindAsync("plain", default))?.Event is { HasClip: false, HasSnapshot: true });
        await AfterDaysAsync(6);
        Assert.Equal([events[1]], (await eventStore.ListAsync(new(), default)).Select(stored => stored.Event));
        Assert.Equal(["kept"], (await incidentStore.ListAsync(new(), default)).Select(incident => incident.Id));
        Assert.Single(Directory.GetFiles($"{Data}/snapshots", "*", SearchOption.AllDirectories));
    }

    private async Task<List<int>> AfterDaysAsync(double days)
    {
        TestRecorder.Clock.Advance(TimeSpan.FromDays(days));
        await TestRecorder.IndexAsync();
        await TestRecorder.Get<FootageRetention>().RunAsync(default);
        TestRecorder.Get<JournalExpiry>().Run();
        await TestRecorder.IndexAsync();
        await TestRecorder.Get<EventRetention>().RunAsync(default);
        Assert.Equal(Files.Length, (await MinutesAsync()).Count);
        return await MinutesAsync();
    }

    private async Task HearAsync(IEnumerable<Observation> observations, params Incident[] incidents)
    {
        var (loop, bus) = (TestRecorder.Get<ActivityLoop>(), TestRecorder.Get<IBus>());
        await loop.StartAsync(default);

        // A queue holds 1,024 facts, so once that many more are in, the first have been handled.
        async Task PublishAsync<T>(Topic<T> topic, IEnumerable<T> facts, T filler)
            where T : Google.Protobuf.IMessage<T>
        {
            foreach (var fact in facts.Concat(Enumerable.Repeat(filler, 1025)))
                await bus.PublishAsync(topic, "door", fact, default);
        }

        var early = new IncidentChange { After = new() { StartUs = At(-600), EndUs = At(-600) } };
        await Eventually.TrueAsync(async () =>
        {
            await bus.PublishAsync(Topics.Incidents, "door", early, default);
            return loop.UnsettledFromUs().GetValueOrDefault("door", long.MaxValue) < long.MaxValue;
        });
        await PublishAsync(Topics.Observations, observations, new() { Interrupted = true });
        await PublishAsync(Topics.Incidents, incidents.Select(incident => new IncidentChange { After = incident }), early);
        await loop.StopAsync(default);
    }
}
