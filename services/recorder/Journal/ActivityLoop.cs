using System.Collections.Concurrent;
using Egret.Config;
using Egret.Contracts;
using Egret.Os;
using Egret.Platform;
using Egret.Platform.Bus;
using Egret.Platform.Sharing;
using Egret.Recorder.Index;
using Egret.Recorder.Storage;
using Egret.Store.Events;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Egret.Recorder.Journal;

/// <summary>
/// Listens for what retention needs to know. The handlers touch only memory, so a slow disk never stalls the bus.
/// </summary>
internal sealed class ActivityLoop(
    IBus bus,
    HourJournalFile journal,
    IncidentStore incidentStore,
    RecentChanges changes,
    LiveConfig config,
    TimeProvider clock,
    [FromKeyedServices(RecorderRegistration.Service)] ICameraShare share,
    ILogger<ActivityLoop> logger) : PerCameraService<string>(config, clock, logger, share)
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(20);

    private readonly ConcurrentDictionary<string, ActivityNotes> notesByCamera = new();
    private readonly LiveConfig config = config;
    private readonly TimeProvider clock = clock;

    /// <summary>For each camera, the time from which its journal may yet change.</summary>
    public Dictionary<string, long> UnsettledFromUs() => notesByCamera
        .Where(each => config.Current.Cameras.ContainsKey(each.Key))
        .ToDictionary(each => each.Key, each => each.Value.UnsettledFromUs);

    // Also for a camera that is not recorded: a group that stopped listening would fill its queue and stall the publisher.
    protected override string SettingsOf(CameraConfig camera) => camera.Name;

    protected override async Task RunAsync(string camera, string settings, CancellationToken ct)
    {
        var notes = notesByCamera.GetOrAdd(camera, _ => new());
        // Listening starts first, so that the end of an incident that is read as open is heard, and heard after that.
        TaskCompletionSource caughtUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ct);
        Task[] tasks =
        [
            ListenAsync(Topics.Observations, notes.Note),
            ListenAsync(Topics.Events, notes.Note),
            ListenAsync(Topics.Incidents, notes.Note),
            CatchUpAndSaveAsync(),
        ];
        try
        {
            await Task.WhenAny(tasks);
            await stop.CancelAsync();
            await Task.WhenAll(tasks);
        }
        finally
        {
            Save(camera, notes);
            // An incident that is open now will end unheard of here.
            if (!Share.Holds(camera))
                notesByCamera.TryRemove(camera, out _);
        }

        Task ListenAsync<T>(Topic<T> topic, Action<T> note)
            where T : IMessage<T>
        {
            return bus.ConsumeAsync(topic, camera, RecorderRegistration.Service, HandleAsync, stop.Token);

            async ValueTask HandleAsync(T fact)
            {
                if (fact is IncidentChange)
                    await caughtUp.Task.WaitAsync(stop.Token);
                note(fact);
            }
        }

        async Task CatchUpAndSaveAsync()
        {
            // Its start was announced before a restart, or to the camera's last recorder.
            foreach (var incident in await incidentStore.ListAsync(new() { Cameras = [camera], Open = true }, stop.Token))
                notes.Note(new IncidentChange { After = incident });
            caughtUp.SetResult();
            await clock.RepeatAsync(SaveInterval, () => Save(camera, notes), failed: null, stop.Token, waitFirst: true);
        }
    }

    private void Save(string camera, ActivityNotes notes) => notes.Save(minute =>
    {
        if (config.Current.Cameras.GetValueOrDefault(camera) is { Record.Enabled: false })
            return true;
        var hour = HourKey.At(camera, minute.StartUs);
        var saved = journal.TryAppend(hour, new(Activity: minute));
        if (saved)
            changes.Touched(hour);
        return saved;
    });
}
