using Egret.Contracts;
using Egret.Platform;
using Egret.Store.Events;
using Microsoft.Extensions.DependencyInjection;

namespace Egret.Store.Tests;

public sealed class SqliteEventStoreTests() : EventStoreTests(null);

[Slow]
public sealed class PostgresEventStoreTests(SharedPostgres postgres) : EventStoreTests(postgres.NewDatabase());

public abstract class EventStoreTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ServiceProvider services;

    protected EventStoreTests(PostgresAddress? postgres)
    {
        var collection = new ServiceCollection().AddSingleton(new DataFolder(folder.Root));
        services = (postgres is null ? collection : collection.UsePostgres(postgres)).AddEventStore().BuildServiceProvider();
    }

    private EventStore Events => services.GetRequiredService<EventStore>();

    private IncidentStore Incidents => services.GetRequiredService<IncidentStore>();

    private EventPictures Pictures => services.GetRequiredService<EventPictures>();

    [Fact]
    public async Task A_replay_neither_reopens_an_event_nor_clears_its_keep_flag()
    {
        var open = new Event { Id = "1.0-aaaaaa", Camera = "door", Label = "person", StartUs = 1, Zones = { "porch" } };
        var ended = new Event(open) { EndUs = 9, HasClip = true };
        await Events.SaveAsync(open, default);
        await Events.SaveAsync(ended, default);
        Assert.True(await Events.SetKeepAsync(open.Id, true, default));

        await Events.SaveAsync(ended, default);
        await Events.SaveAsync(open, default);

        Assert.Equal([new(ended, Keep: true)], await Events.ListAsync(new(), default));
        Assert.False(await Events.SetKeepAsync("other", true, default));
    }

    [Fact]
    public async Task An_incident_is_found_under_its_last_labels_only_even_after_a_replay()
    {
        var open = new Incident { Id = "a", Camera = "door", StartUs = 1, Labels = { "unknown" } };
        var ended = new Incident { Id = "a", Camera = "door", StartUs = 1, EndUs = 9, Labels = { "cat" } };
        foreach (var incident in new[] { open, ended, open })
            await Incidents.SaveAsync(incident, default);

        Assert.Equal([ended], await Incidents.ListAsync(new() { Labels = ["cat"] }, default));
        Assert.Empty(await Incidents.ListAsync(new() { Labels = ["unknown"] }, default));
    }

    [Fact]
    public async Task Each_filter_picks_its_events()
    {
        await Events.SaveAsync(
            new() { Id = "a", Camera = "door", Label = "cat", StartUs = 10, EndUs = 40, TopScore = 0.7f }, default);
        await Events.SaveAsync(new() { Id = "b", Camera = "yard", StartUs = 20, EndUs = 25, Zones = { "x", "y" } }, default);
        await Events.SaveAsync(new() { Id = "c", Camera = "yard", StartUs = 30, HasClip = true, HasSnapshot = true }, default);
        await Events.SetKeepAsync("b", true, default);
        (EventQuery Query, string Ids)[] cases =
        [
            (new(), "cba"),
            (new() { OldestFirst = true, Limit = 2 }, "ab"),
            (new() { Cameras = ["yard", "' OR 1=1 --"] }, "cb"),
            (new() { Labels = ["cat"] }, "a"),
            (new() { Zones = ["x", "y"] }, "b"),
            (new() { StartedAfterUs = 10, StartedBeforeUs = 30 }, "b"),
            (new() { LastedUntilUs = 26 }, "ca"),
            (new() { Open = true }, "c"),
            (new() { HasClip = false }, "ba"),
            (new() { HasSnapshot = true }, "c"),
            (new() { Keep = true }, "b"),
            (new() { MinScore = 0.7 }, "a"),
            (new() { MaxScore = 0.5 }, "cb"),
        ];

        foreach (var (query, ids) in cases)
            Assert.Equal(ids, string.Concat((await Events.ListAsync(query, default)).Select(stored => stored.Event.Id)));
    }

    [Fact]
    public async Task Media_expires_piece_by_piece_and_leaves_no_file()
    {
        var visit =
            new Event { Id = "1.0-aaaaaa", Camera = "door", EndUs = 1, HasClip = true, HasSnapshot = true, Zones = { "x" } };
        await Events.SaveAsync(visit, default);
        await Pictures.SaveAsync(visit, PictureKind.Snapshot, new byte[] { 1 }, default);
        await Pictures.SaveAsync(visit, PictureKind.Thumbnail, new byte[] { 2 }, default);

        await Events.ClearClipsAsync([visit.Id], default);
        await Events.DeleteSnapshotsAsync([visit], default);

        Assert.Equal(
            new Event(visit) { HasClip = false, HasSnapshot = false }, (await Events.FindAsync(visit.Id, default))!.Event);
        Assert.Null(await Pictures.ReadAsync(visit, PictureKind.Snapshot, default));
        Assert.Equal([2], await Pictures.ReadAsync(visit, PictureKind.Thumbnail, default));

        await Events.DeleteAsync([visit], default);

        Assert.Null(await Events.FindAsync(visit.Id, default));
        Assert.Null(await Pictures.ReadAsync(visit, PictureKind.Thumbnail, default));
        Assert.Empty(Directory.GetFileSystemEntries(Directory.CreateDirectory(folder.PathOf("snapshots/door")).FullName));
    }

    [Fact]
    public async Task An_incident_is_found_by_what_it_gained_and_stays_ended()
    {
        var open = new Incident { Id = "a", Camera = "door", Severity = Severity.Detection, Labels = { "cat" } };
        var ended = new Incident(open) { EndUs = 5, Severity = Severity.Alert, Labels = { "person" }, Zones = { "porch" } };
        foreach (var incident in (Incident[])[open, ended, open, new() { Id = "b", Labels = { "porch" } }])
            await Incidents.SaveAsync(incident, default);

        Assert.Equal([ended], await Incidents.ListAsync(new() { Labels = ["person"], Severity = Severity.Alert }, default));
        Assert.Equal([ended], await Incidents.ListAsync(new() { Zones = ["porch"] }, default));
        Assert.Equal("b", Assert.Single(await Incidents.ListAsync(new() { Open = true }, default)).Id);
        await Incidents.DeleteAsync(["a"], default);
        Assert.Null(await Incidents.FindAsync("a", default));
    }

    public void Dispose()
    {
        services.Dispose();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
