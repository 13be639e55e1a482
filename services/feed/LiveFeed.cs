using Egret.Alerting;
using Egret.Config;
using Egret.Contracts;
using Egret.Mqtt;
using Egret.Os;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Rpc;
using Egret.Store.Events;
using Egret.Store.Nodes;
using Egret.Store.Switches;
using Google.Protobuf;
using ActivityKind = System.Diagnostics.ActivityKind;

namespace Egret.Feed;

/// <summary>
/// Watches the bus and asks the services, for a <see cref="FeedState"/>. It runs only while someone follows it.
/// </summary>
internal sealed class LiveFeed(
    LiveConfig config,
    IBus bus,
    EventStore eventStore,
    IncidentStore incidentStore,
    SwitchStore switches,
    RecorderService.RecorderServiceClient recorder,
    StatsSource stats,
    HubService.HubServiceClient hub,
    Loops loops,
    TimeProvider clock) : ILiveFeed
{
    private const string Name = "The live feed";

    private readonly Lock gate = new();
    private Run? run;

    public async Task FollowAsync(Action<FeedMessage> tell, CancellationToken ct)
    {
        Run joined;
        lock (gate)
        {
            joined = run ??= Start();
            joined.Followers.Add(tell);
            foreach (var state in joined.State.States)
                tell(state);
        }

        await Task.Delay(Timeout.Infinite, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (gate)
        {
            joined.Followers.Remove(tell);
            if (joined.Followers.Count > 0)
                return;
            run = null;
        }

        await joined.Stop.CancelAsync();
        await joined.Task;
        joined.Stop.Dispose();
    }

    public FeedMessage? Activity()
    {
        lock (gate)
            return run?.State.Activity();
    }

    private Run Start()
    {
        List<Action<FeedMessage>> followers = [];
        void Tell(FeedMessage message) => followers.ForEach(tell => tell(message));
        var first = config.Current;
        var state = new FeedState(first, SuspendedUntil, Tell);
        var stop = new CancellationTokenSource();
        return new(state, followers, stop, Task.Run(() => RunAsync(state, first, Tell, stop.Token)));
    }

    private long SuspendedUntil(string camera) =>
        switches.ValueOf(camera, Switch.SuspendedUntil) is var until && until > clock.GetUtcNow().ToUnixTimeSeconds() ? until : 0;

    private Task RunAsync(FeedState state, EgretConfig first, Action<FeedMessage> tell, CancellationToken ct) => Task.WhenAll(
        loops.EachAsync(
            current => current.Cameras.Keys.Select(camera => (camera, camera)),
            (camera, _, running) => WatchCameraAsync(state, camera, running),
            ct),
        loops.RepeatAsync(Name, TimeSpan.FromSeconds(10), running => SyncAsync(state, running), ct),
        loops.KeepAsync(Name, running => FollowConfigAsync(state, first, running), ct),
        loops.RepeatAsync(Name, TimeSpan.FromSeconds(1), _ => Locked(() => state.Tick(clock.NowUs())).AsTask(), ct),
        FollowRecorderAsync(state, ct),
        loops.WhileAsync(Name, current => current.Hub is null ? null : "", (_, running) => FollowHubAsync(state, running), ct),
        loops.WhileAsync(
            "The stats topic",
            current => current.Mqtt ?? new(),
            (mqtt, running) => TellStatsAsync(TimeSpan.FromSeconds(Math.Clamp(mqtt.StatsInterval, 1, 86400)), tell, running),
            ct));

    private Task WatchCameraAsync(FeedState state, string camera, CancellationToken ct) => Task.WhenAll(
        WatchAsync(Topics.Events, camera, state.Note, ct),
        WatchAsync(
            Topics.Incidents,
            camera,
            change =>
            {
                using var span = Tracing.Continue("announce", ActivityKind.Consumer, change.TraceParent);
                state.Note(change);
            },
            ct),
        WatchAsync(
            Topics.Observations,
            camera,
            seen =>
            {
                if (seen.Motion.Count > 0)
                    state.NoteMotion(camera, clock.NowUs());
            },
            ct));

    private Task WatchAsync<T>(Topic<T> topic, string camera, Action<T> note, CancellationToken ct)
        where T : IMessage<T> =>
        loops.KeepAsync(Name, running => bus.WatchAsync(topic, camera, fact => Locked(() => note(fact)), running), ct);

    private ValueTask Locked(Action step)
    {
        lock (gate)
            step();
        return ValueTask.CompletedTask;
    }

    private async Task SyncAsync(FeedState state, CancellationToken ct)
    {
        try
        {
            await Locked(state.BeginSync);
            var events = await eventStore.ListAsync(new() { Open = true }, ct);
            var open = await incidentStore.ListAsync(new() { Open = true }, ct);
            await Locked(() => state.Sync(events.Select(stored => stored.Event), open));
        }
        finally
        {
            await Locked(() => state.Restate(config.Current));
        }
    }

    private async Task FollowConfigAsync(FeedState state, EgretConfig first, CancellationToken ct)
    {
        for (var current = first; ;)
        {
            current = await config.NextAsync(current, ct);
            await Locked(() => state.Restate(config.Current));
        }
    }

    private Task FollowRecorderAsync(FeedState state, CancellationToken ct)
    {
        var started = clock.GetTimestamp();
        return loops.RepeatAsync(Name, TimeSpan.FromSeconds(5), AskAsync, ct);

        async Task AskAsync(CancellationToken running)
        {
            var status = await BriefCall.OrNullAsync(options => recorder.GetStatusAsync(new(), options), running);
            await Locked(() => state.Note(status, isEarly: clock.GetElapsedTime(started) < TimeSpan.FromSeconds(12)));
        }
    }

    // The states are asked for, since a watcher of the bus can miss things. An event only says that it is time to.
    private async Task FollowHubAsync(FeedState state, CancellationToken ct)
    {
        var wakeup = new WakeSignal(clock);
        void Note(NodeEvent told)
        {
            state.Note(told);
            wakeup.Set();
        }

        await Task.WhenAll(WatchAsync(NodeStream.Topic, NodeStream.Camera, Note, ct), loops.KeepAsync(Name, AskAsync, ct));

        async Task AskAsync(CancellationToken running)
        {
            for (; ; await wakeup.WaitAsync(TimeSpan.FromSeconds(2), running))
            {
                if (await BriefCall.OrNullAsync(options => hub.ListNodesAsync(new(), options), running) is { } nodes)
                    await Locked(() => state.Note(nodes));
            }
        }
    }

    private Task TellStatsAsync(TimeSpan interval, Action<FeedMessage> tell, CancellationToken ct)
    {
        return clock.RepeatAsync(interval, TellAsync, failed: null, ct, waitFirst: true);

        async Task TellAsync(CancellationToken running)
        {
            var json = FeedJson.Write(await stats.ReadAsync(running));
            await Locked(() => tell(new("stats", json)));
        }
    }

    private sealed record Run(FeedState State, List<Action<FeedMessage>> Followers, CancellationTokenSource Stop, Task Task);
}
