using System.Net;
using Egret.Config;
using Egret.Contracts;
using Egret.Events;
using Egret.Feed;
using Egret.Imaging;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Egret.Watsor;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Severity = Egret.Contracts.Severity;

namespace Egret.Notifier.Tests;

/// <summary>The notifier on a real database and bus. The test plays the tracker and the recorder.</summary>
internal sealed class NotifierHost : IAsyncDisposable
{
    public const string Cameras = """
        cameras:
          door:
            ffmpeg: {inputs: [{path: 'rtsp://127.0.0.1:1/door'}]}
            detect: {width: 640, height: 360}
            motion: {mqtt_off_delay: 0}
            objects: {track: [person, car]}
            zones: {street: {coordinates: '0,0,1,0,1,1'}, porch: {coordinates: '0,0,1,0,1,1'}}
          yard:
            ffmpeg: {inputs: [{path: 'rtsp://127.0.0.1:1/yard'}]}
            zones: {porch: {coordinates: '0,0,1,0,1,1'}}

        """;

    private readonly TempFolder folder = new();
    private IHost? host;

    public LogLines Log { get; } = new();

    public RecorderStub Recorder { get; } = new();

    public TrackerStub Tracker { get; } = new();

    public static EgretConfig Parse(string text) =>
        ConfigFile.Parse(text) is var result && result.Config is { } config
            ? config
            : throw new InvalidOperationException(string.Join('\n', result.Problems));

    public static Event NewEvent(string label = "person", string camera = "door", long? startUs = null, params string[] zones)
    {
        var pose = new Pose
        {
            TimeUs = startUs ?? TimeProvider.System.NowUs(),
            Score = 0.8f,
            Box = new() { Left = 0.25f, Top = 0.5f, Right = 0.5f, Bottom = 0.9f },
        };
        return new()
        {
            Id = $"{pose.TimeUs}-{Guid.NewGuid():N}",
            Camera = camera,
            Label = label,
            StartUs = pose.TimeUs,
            Zones = { zones },
            CurrentZones = { zones },
            Latest = pose,
            Best = pose,
            HasClip = true,
            HasSnapshot = true,
            FrameWidth = 640,
            FrameHeight = 360,
            Severity = Severity.Alert,
        };
    }

    public static Incident IncidentOf(params Event[] events) => new()
    {
        Id = $"incident-{events[0].Id}",
        Camera = events[0].Camera,
        StartUs = events[0].StartUs,
        Severity = events.Max(evt => evt.Severity),
        EventIds = { events.Select(evt => evt.Id) },
        Labels = { events.Select(evt => evt.Label).Distinct() },
    };

    /// <summary>Starts it on the same data as before, stopping it first if it runs.</summary>
    public async Task StartAsync(string config)
    {
        await StopAsync();
        host?.Dispose();
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Logging.AddProvider(Log);
        builder.Services
            .AddSingleton(TimeProvider.System)
            .AddSingleton(new LiveConfig(Parse(config)))
            .AddSingleton(new DataFolder(folder.Root))
            .AddSingleton(new ListenAddress(IPEndPoint.Parse("127.0.0.1:8971")))
            .AddSingleton<IBus, MemoryBus>()
            .AddSingleton<IPublisher>(provider => provider.GetRequiredService<IBus>())
            .AddSingleton(Recorder).AddRpcService<RecorderStub>()
            .AddSingleton(Tracker).AddRpcService<TrackerStub>()
            .AddRpcService<WellDecoder>()
            .AddRpcService<WellDetector>()
            .AddNotifier()
            .AddFeed()
            .AddWatsorTopics()
            .AddEventWriting();
        host = builder.Build();
        await host.StartAsync();
        var database = Get<Store.Database>();
        // Nothing from before this moment is reported.
        var written = Get<LiveConfig>().Written;
        List<string> routes = written.Notifications.Channels.Count > 0 ? Rules.AlertRoutes.Of(written) : [];
        await Eventually.TrueAsync(async () => routes.ToHashSet().SetEquals(await database.ReadAsync(
            db => Dapper.SqlMapper.QueryAsync<string>(db, "SELECT route FROM docket_routes"), default)));
    }

    /// <summary>The stores can still be used afterwards.</summary>
    public Task StopAsync() => host?.StopAsync() ?? Task.CompletedTask;

    public T Get<T>()
        where T : notnull => host!.Services.GetRequiredService<T>();

    public async Task<Event> TellAsync(Event evt, Event? before = null)
    {
        await Get<EventArchive>().ImportAsync(
            evt, PictureKind.Snapshot, Jpeg.FromRgbx(new byte[640 * 360 * 4], 640, 360, new()), default);
        await Get<EventArchive>().ImportAsync(evt, default);
        var change = new EventChange { Kind = KindOf(evt.HasEndUs, before), Before = before ?? evt, After = evt };
        await Get<IBus>().PublishAsync(Topics.Events, evt.Camera, change, default);
        return evt;
    }

    public async Task<Incident> TellAsync(Incident incident, Incident? before = null)
    {
        await Get<EventArchive>().ImportAsync(incident, default);
        var kind = KindOf(incident.HasEndUs, before);
        var change = new IncidentChange { Kind = kind, Before = before ?? incident, After = incident };
        await Get<IBus>().PublishAsync(Topics.Incidents, incident.Camera, change, default);
        return incident;
    }

    public async Task<Incident> AlertAsync(string label = "person", string camera = "door") =>
        await TellAsync(IncidentOf(await TellAsync(NewEvent(label, camera))));

    public async Task<string> TestAsync(string channel) =>
        (await Get<NotifierService.NotifierServiceClient>().SendTestAsync(new() { Channel = channel })).Error;

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        host?.Dispose();
        Log.Dispose();
        folder.Dispose();
    }

    private static ChangeKind KindOf(bool ended, object? before) =>
        ended ? ChangeKind.End : before is null ? ChangeKind.New : ChangeKind.Update;
}

internal sealed class RecorderStub : RecorderService.RecorderServiceBase
{
    public RecorderStatus Status { get; set; } = Having("door", "yard");

    public static RecorderStatus Having(params string[] online) => new()
    {
        Inputs =
        {
            ((string[])["door", "yard"]).Select(camera => new InputStatus
            {
                Camera = camera,
                Roles = { InputRole.Detect, InputRole.Record },
                Online = online.Contains(camera),
                Error = "It refuses the connection.",
                Fps = 10,
            }),
        },
    };

    public override Task<RecorderStatus> GetStatus(RecorderStatusRequest request, ServerCallContext context) =>
        Task.FromResult(Status);
}

internal sealed class TrackerStub : TrackerService.TrackerServiceBase
{
    public Scene Door { get; set; } = new();

    public override Task<Scene> GetScene(SceneRequest request, ServerCallContext context) =>
        Task.FromResult(request.Camera == "door" ? Door : new());

    public override Task<TrackerStatus> GetStatus(TrackerStatusRequest request, ServerCallContext context) =>
        Task.FromResult(WellServices.Answers().Tracker.Value!);
}
