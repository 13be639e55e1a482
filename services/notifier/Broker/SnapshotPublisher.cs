using System.Threading.Channels;
using Egret.Config;
using Egret.Contracts;
using Egret.Mqtt;
using Egret.Os;

namespace Egret.Notifier.Broker;

/// <summary>Publishes pictures, on a queue of its own, so that no event waits for one.</summary>
internal sealed class SnapshotPublisher(
    MqttConfig mqtt, MqttConnection connection, LiveConfig config, NotificationPictures pictures)
{
    private static readonly MqttPictureConfig Whole = new() { Crop = false, Height = 480 };

    // Each topic holds one picture, so the newest matter most.
    private readonly Channel<(Event Event, bool IsNew)> waiting =
        Channel.CreateBounded<(Event, bool)>(new BoundedChannelOptions(64) { FullMode = BoundedChannelFullMode.DropOldest });

    public static string PresentTopic(string camera) => $"{camera}/latest.jpg";

    public static string SnapshotTopic(string camera, string label) => $"{CountedPlaces.CountTopic(camera, label)}/snapshot";

    public ValueTask NoteAsync(EventChange change)
    {
        var (before, after) = (change.Before, change.After);
        var style = config.Current.Cameras.GetValueOrDefault(after.Camera)?.Mqtt;
        if (after.Source == EventSource.Manual || style is not { Enabled: true })
            return default;
        bool IsShown(Event evt) => evt.Pictures?.Status is not (PictureStatus.Pending or PictureStatus.Missing)
            && (style.RequiredZones.Count == 0 || style.RequiredZones.Intersect(evt.Zones).Any());
        var isNew = change.Kind == ChangeKind.New || !IsShown(before);
        // A better picture of an event that is over must not take the place of a newer event's.
        if (IsShown(after) && (isNew || (!before.HasEndUs && before.Best?.TimeUs != after.Best?.TimeUs)))
            waiting.Writer.TryWrite((after, isNew));
        return default;
    }

    public async Task RunAsync(CancellationToken ct)
    {
        await foreach (var (evt, isNew) in waiting.Reader.ReadAllAsync(ct))
        {
            var style = config.Current.Cameras.GetValueOrDefault(evt.Camera)?.Mqtt ?? new();
            Publish(SnapshotTopic(evt.Camera, evt.Label), await pictures.OfAsync(evt, style, ct));
            if (isNew && mqtt.Discovery.Enabled)
                Publish(PresentTopic(evt.Camera), await pictures.OfAsync(evt, Whole, ct));
        }
    }

    /// <summary>Keeps the picture of Home Assistant's camera entities from growing old.</summary>
    public Task RefreshAsync(int everySeconds, TimeProvider clock, CancellationToken ct)
    {
        Dictionary<string, long> takenAt = [];
        return clock.RepeatAsync(TimeSpan.FromSeconds(Math.Min(everySeconds, 5)), StepAsync, failed: null, ct, waitFirst: true);

        async Task StepAsync(CancellationToken running)
        {
            var due = config.Current.Cameras.Values.Where(camera => camera is { Enabled: true, Mqtt.Enabled: true }
                && (!takenAt.TryGetValue(camera.Name, out var at) || clock.GetElapsedTime(at).TotalSeconds > everySeconds - 1));
            foreach (var camera in connection.Error is null ? due : [])
            {
                if (await pictures.PresentAsync(camera.Name, running) is not { } jpeg)
                    continue;
                Publish(PresentTopic(camera.Name), jpeg);
                takenAt[camera.Name] = clock.GetTimestamp();
            }
        }
    }

    private void Publish(string topic, byte[]? jpeg)
    {
        if (jpeg is not null)
            connection.Publish(new($"{mqtt.TopicPrefix}/{topic}", jpeg, mqtt.Qos, Retain: true));
    }
}
