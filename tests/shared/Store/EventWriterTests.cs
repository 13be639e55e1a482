using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Events.Incidents;
using Egret.Events.Jobs;
using Egret.Events.Pictures;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Severity = Egret.Contracts.Severity;

namespace Egret.Store.Tests;

public sealed class SqliteEventWriterTests() : EventWriterTests(null);

[Slow]
public sealed class PostgresEventWriterTests(SharedPostgres postgres) : EventWriterTests(postgres.NewDatabase());

public abstract class EventWriterTests : IDisposable
{
    private static readonly Event Person = new()
    {
        Id = "1.0-aaaaaa",
        Camera = "door",
        Label = "person",
        Source = EventSource.Tracker,
        Severity = Severity.Alert,
        StartUs = 1,
        Latest = new() { TimeUs = 5 },
    };

    private static readonly Event Pictured = new(Person) { Best = new() { TimeUs = 3 }, HasSnapshot = true };

    private readonly TempFolder folder = new();
    private readonly PostgresAddress? postgres;
    private readonly Published published = new();
    private readonly HeldDecoder decoder = new();
    private ServiceProvider services;

    protected EventWriterTests(PostgresAddress? postgres) => (this.postgres, services) = (postgres, Start(postgres));

    private EventWriter Writer => Get<EventWriter>();

    [Fact]
    public async Task An_annotation_is_an_update_that_outlasts_the_producers_next_word()
    {
        await RecordAsync(Person);
        await RecordAsync(Person);
        await Writer.UpdateAsync(Person.Id, evt => evt.SetAttribute(AttributeKind.Name, "Ann", 0.5), finished: null, default);
        Assert.True(await Get<EventArchive>().SetKeepAsync(Person.Id, true, default));
        await RecordAsync(new(Person) { EndUs = 9 });
        await RecordAsync(Person);

        Assert.Equal(
            ["event New >", "incident New", "event Update >Ann", "event End Ann>Ann", "incident End Ann"], published.Lines);
        var (stored, keep) = (await Get<EventStore>().FindAsync(Person.Id, default))!;
        Assert.Equal((9, 0.5f, 3, true), (stored.EndUs, stored.SubLabelScore, stored.Revision, keep));
        Assert.Equal(9, (await Get<IncidentStore>().FindAsync(Person.Id, default))!.EndUs);
        Assert.False(await Writer.UpdateAsync("other", evt => evt.Description = "x", finished: null, default));
    }

    [Fact]
    public async Task What_is_first_reported_as_ended_is_told_as_new_too()
    {
        await RecordAsync(new(Person) { EndUs = 9 });

        Assert.Equal(["event New >", "event End >", "incident New", "incident End"], published.Lines);
    }

    [Fact]
    public async Task Edits_and_reports_at_the_same_time_lose_nothing()
    {
        await RecordAsync(Person);

        await Task.WhenAll(Enumerable.Range(0, 40).Select(step => Task.Run(() => step % 2 == 0
            ? Writer.UpdateAsync(Person.Id, evt => evt.Description += "x", finished: null, default)
            : RecordAsync(new(Person) { TopScore = step / 100f }))));

        var stored = await FindAsync();
        Assert.Equal((20, 41), (stored.Description.Length, stored.Revision));
    }

    [Fact]
    public async Task A_report_that_fails_half_way_leaves_nothing_and_tells_nobody()
    {
        var report = new EventReport([Pictured], [new() { Id = "a" }]) { Jobs = [new(new("x", 1), "door", "no such event", [])] };

        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(() => Writer.RecordOnceAsync(report, default));

        Assert.Empty(published.Lines);
        Assert.Empty(await Get<EventStore>().ListAsync(new(), default));
        Assert.Empty(await Get<IncidentStore>().ListAsync(new(), default));
    }

    [Fact]
    public async Task Recovery_ends_only_its_sources_leftovers_at_their_last_sighting()
    {
        await RecordAsync(Person);
        await RecordAsync(new(Person) { Id = "bell", Source = EventSource.Manual });
        var recovery = Get<EventRecovery>();

        var open = await recovery.FindOpenAsync(EventSource.Tracker, [], default);
        await Writer.RecordAsync(await recovery.EndAsync(open, default), default);

        Assert.Equal((5, 5), ((await FindAsync()).EndUs, (await Get<IncidentStore>().FindAsync(Person.Id, default))!.EndUs));
        Assert.Equal("bell", Assert.Single(await Get<EventStore>().ListAsync(new() { Open = true }, default)).Event.Id);
        Assert.Equal("bell", Assert.Single(await Get<IncidentStore>().ListAsync(new() { Open = true }, default)).Id);
    }

    [Fact]
    public async Task A_full_queue_drops_the_oldest_events_job_and_a_replaced_job_outlasts_its_result()
    {
        var kind = new JobKind("colour", MostWaiting: 2, evt => evt.Description = "dropped");
        EventJob JobOf(string id, byte body) => new(kind, "door", id, [body]);
        foreach (var (id, body) in new[] { ("a", 1), ("b", 1), ("c", 1), ("c", 2) })
            await Writer.RecordAsync(new([new(Person) { Id = id }], []) { Jobs = [JobOf(id, (byte)body)] }, default);

        await Writer.UpdateAsync("c", evt => evt.Description = "red", finished: JobOf("c", 1), default);

        Restart();
        var (due, _) = await Get<EventJobQueue>().WaitAsync("door", kind, default);
        Assert.Equal(["b 1", "c 2"], due.Select(job => $"{job.EventId} {job.Body[0]}"));
        Assert.Equal(
            ["red", "", "dropped"], (await Get<EventStore>().ListAsync(new(), default)).Select(each => each.Event.Description));
    }

    [Fact]
    public async Task An_alert_does_not_wait_for_its_picture_which_comes_even_after_a_restart()
    {
        await WithJobsAsync(async () =>
        {
            await RecordAsync(Pictured);
            await decoder.Asked.Task;
            await RecordAsync(new(Pictured) { Zones = { "porch" } });
            Assert.Equal(["event New >", "incident New", "event Update >", "incident Update"], published.Lines.Take(4));
            Assert.Null(await Get<EventPictures>().ReadAsync(Pictured, PictureKind.Thumbnail, default));
        });

        Restart();
        decoder.Answers.SetResult();

        await WithJobsAsync(() => UntilAsync(PictureStatus.DetectStream));
        Assert.Equal("3 3 3", await PicturesAsync());
    }

    [Fact]
    public async Task A_picture_that_cannot_be_had_is_not_claimed_until_it_can()
    {
        decoder.Answers.SetResult();
        decoder.Refuses = _ => true;

        await WithJobsAsync(async () =>
        {
            await RecordAsync(Pictured);
            await UntilAsync(PictureStatus.Missing);
            Assert.False((await FindAsync()).HasSnapshot);
            decoder.Refuses = _ => false;
            await UntilAsync(PictureStatus.DetectStream);
        });

        Assert.Equal("3 3 3", await PicturesAsync());
    }

    [Fact]
    public async Task The_stored_pose_is_always_that_of_the_stored_picture()
    {
        decoder.Answers.SetResult();
        decoder.Refuses = request => request is { TimeUs: 4, OnlyIfDecoded: true };

        await WithJobsAsync(async () =>
        {
            await RecordAsync(Pictured);
            await UntilAsync(PictureStatus.DetectStream);
            await RecordAsync(new(Pictured) { Best = new() { TimeUs = 4 } });
            await Eventually.TrueAsync(async () => await Get<Database>().ReadAsync(
                db => Dapper.SqlMapper.ExecuteScalarAsync<int>(db, "SELECT COUNT(*) FROM event_jobs"), default) == 0);
            Assert.Equal("3 3 3", await PicturesAsync());
            await RecordAsync(new(Pictured) { Best = new() { TimeUs = 5 }, EndUs = 9 });
            await Eventually.TrueAsync(async () => (await FindAsync()).Best.TimeUs == 5);
        });

        Assert.Equal("5 5 5", await PicturesAsync());
    }

    public void Dispose()
    {
        services.Dispose();
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private ServiceProvider Start(PostgresAddress? address)
    {
        var collection = new ServiceCollection().AddLogging().AddSingleton(new DataFolder(folder.Root))
            .AddSingleton(new LiveConfig(new())).AddSingleton<IBus, MemoryBus>().AddSingleton<IPublisher>(published)
            .AddSingleton(decoder).AddRpcService<HeldDecoder>();
        return (address is null ? collection : collection.UsePostgres(address)).AddEventJobs().BuildServiceProvider();
    }

    private void Restart()
    {
        services.Dispose();
        services = Start(postgres);
    }

    private T Get<T>()
        where T : notnull => services.GetRequiredService<T>();

    private Task RecordAsync(Event evt) =>
        Writer.RecordAsync(IncidentGrouper.Together([evt], evt.Id, evt.StartUs, evt.HasEndUs ? evt.EndUs : null), default);

    private async Task<Event> FindAsync() => (await Get<EventStore>().FindAsync(Person.Id, default))!.Event;

    private Task UntilAsync(PictureStatus status) =>
        Eventually.TrueAsync(async () => (await FindAsync()).Pictures.Status == status);

    /// <summary>The moments of the stored pose, thumbnail and snapshot.</summary>
    private async Task<string> PicturesAsync()
    {
        var (evt, pictures) = (await FindAsync(), Get<EventPictures>());
        Assert.True(evt.HasSnapshot);
        return $"{evt.Best.TimeUs} {(await pictures.ReadAsync(evt, PictureKind.Thumbnail, default))![0]} " +
            $"{(await pictures.ReadAsync(evt, PictureKind.Snapshot, default))![0]}";
    }

    private async Task WithJobsAsync(Func<Task> meanwhile)
    {
        using var stop = new CancellationTokenSource();
        var working = Get<PictureJobs>().RunAsync("door", new(TimeProvider.System), stop.Token);
        await meanwhile();
        await stop.CancelAsync();
        await working;
    }

    private sealed class Published : IPublisher
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public ValueTask PublishAsync<T>(Topic<T> topic, string camera, T message, CancellationToken ct)
            where T : IMessage<T>
        {
            Lines.Enqueue(message is EventChange change
                ? $"event {change.Kind} {change.Before.SubLabel}>{change.After.SubLabel}"
                : $"incident {(message as IncidentChange)!.Kind} {string.Concat((message as IncidentChange)!.SubLabels)}".Trim());
            return default;
        }
    }

    /// <summary>Its pictures are one byte: the time that was asked for.</summary>
    private sealed class HeldDecoder : DecoderService.DecoderServiceBase
    {
        public TaskCompletionSource Asked { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Answers { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Func<PictureRequest, bool> Refuses { get; set; } = _ => false;

        public override async Task<Picture> GetPicture(PictureRequest request, ServerCallContext context)
        {
            Asked.TrySetResult();
            await Answers.Task.WaitAsync(context.CancellationToken);
            return Refuses(request)
                ? throw new RpcException(new(StatusCode.NotFound, "No such frame."))
                : new() { Jpeg = ByteString.CopyFrom((byte)request.TimeUs) };
        }
    }
}
