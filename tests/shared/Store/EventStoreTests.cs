using Egret.Contracts;
using Egret.Events;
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
        services = (postgres is null ? collection : collection.UsePostgres(postgres)).AddEventWriting().BuildServiceProvider();
    }

    private EventStore Events => services.GetRequiredService<EventStore>();

    private IncidentStore Incidents => services.GetRequiredService<IncidentStore>();

    private EventPictures Pictures => services.GetRequiredService<EventPictures>();

    private EventArchive Archive => services.GetRequiredService<EventArchive>();

    [Fact]
    public async Task Each_filter_picks_its_events()
    {
        await Archive.ImportAsync(
            new Event { Id = "a", Camera = "door", Label = "cat", StartUs = 10, EndUs = 40, TopScore = 0.7f }, default);
        await Archive.ImportAsync(
            new Event { Id = "b", Camera = "yard", StartUs = 20, EndUs = 25, Zones = { "x", "y" } }, default);
        await Archive.ImportAsync(
            new Event { Id = "c", Camera = "yard", StartUs = 30, HasClip = true, HasSnapshot = true }, default);
        await Archive.SetKeepAsync("b", true, default);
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
        var evt =
            new Event { Id = "1.0-aaaaaa", Camera = "door", EndUs = 1, HasClip = true, HasSnapshot = true, Zones = { "x" } };
        await Archive.ImportAsync(evt, default);
        await Archive.ImportAsync(evt, PictureKind.Snapshot, new byte[] { 1 }, default);
        await Archive.ImportAsync(evt, PictureKind.Thumbnail, new byte[] { 2 }, default);

        await Archive.DeleteSnapshotsAsync([evt], default);

        Assert.Equal(
            new Event(evt) { HasSnapshot = false, Source = EventSource.Tracker },
            (await Events.FindAsync(evt.Id, default))!.Event);
        Assert.Null(await Pictures.ReadAsync(evt, PictureKind.Snapshot, default));
        Assert.Equal([2], await Pictures.ReadAsync(evt, PictureKind.Thumbnail, default));

        await Archive.DeleteAsync([evt], default);

        Assert.Null(await Events.FindAsync(evt.Id, default));
        Assert.Null(await Pictures.ReadAsync(evt, PictureKind.Thumbnail, default));
        Assert.Empty(Directory.GetFileSystemEntries(Directory.CreateDirectory(folder.PathOf("snapshots/door")).FullName));
    }

    [Fact]
    public async Task An_incident_is_found_by_what_it_has_now()
    {
        var open = new Incident { Id = "a", Source = EventSource.Tracker, Severity = Severity.Detection, Labels = { "unknown" } };
        var ended = new Incident(open) { EndUs = 5, Severity = Severity.Alert, Zones = { "porch" } };
        ended.Labels[0] = "person";
        await Archive.ImportAsync([], [open, ended, new() { Id = "b", Labels = { "porch" } }], default);

        Assert.Equal([ended], await Incidents.ListAsync(new() { Labels = ["person"], Severity = Severity.Alert }, default));
        Assert.Equal([ended], await Incidents.ListAsync(new() { Zones = ["porch"] }, default));
        Assert.Empty(await Incidents.ListAsync(new() { Labels = ["unknown"] }, default));
        Assert.Equal("b", Assert.Single(await Incidents.ListAsync(new() { Open = true }, default)).Id);
        await Archive.DeleteIncidentsAsync(["a"], default);
        Assert.Null(await Incidents.FindAsync("a", default));
    }

    [Fact]
    public async Task A_row_with_no_source_or_attribute_is_read_with_them()
    {
        await Archive.ImportAsync(
            [
                new() { Id = "a", SubLabel = "Ann", SubLabelScore = 0.5f },
                new() { Id = "b", Manual = new() },
                new() { Id = "c", Outpost = new() },
            ],
            [new() { Id = "a" }, new() { Id = "b", Manual = true }, new() { Id = "c", Outpost = true }],
            default);

        var events = await Events.ListAsync(new() { OldestFirst = true }, default);
        EventSource[] sources = [EventSource.Tracker, EventSource.Manual, EventSource.Outpost];
        Assert.Equal(sources, events.Select(stored => stored.Event.Source));
        Assert.Equal(sources, (await Incidents.ListAsync(new() { OldestFirst = true }, default)).Select(each => each.Source));
        Assert.Equal(new() { Kind = AttributeKind.Name, Value = "Ann", Score = 0.5f }, Assert.Single(events[0].Event.Attributes));
    }

    public void Dispose()
    {
        services.Dispose();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
