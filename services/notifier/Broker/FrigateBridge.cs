using System.Globalization;
using Egret.Config;
using Egret.Mqtt;
using Egret.Platform;
using Egret.Platform.Bus;
using Microsoft.Extensions.Logging;

namespace Egret.Notifier.Broker;

/// <summary>Puts the feed, its pictures and Home Assistant's discovery on the broker, and takes commands from it.</summary>
internal sealed class FrigateBridge(
    LiveConfig config,
    ILiveFeed feed,
    IBus bus,
    SwitchCommands commands,
    RetainedCommands retained,
    NotificationPictures pictures,
    Loops loops,
    TimeProvider clock,
    ILogger<FrigateBridge> logger)
{
    // The last three are only there to be answered or refused.
    private static readonly string[] CommandTopics = ["+/set", "+/+/set", "+/+/suspend", "+/ptz", "restart", "onConnect"];

    /// <summary>Null while none is meant to be.</summary>
    public MqttConnection? Connection { get; private set; }

    public Task RunAsync(CancellationToken ct) => loops.WhileAsync("MQTT", BrokerSettings.Of, RunAsync, ct);

    private async Task RunAsync(MqttConfig mqtt, CancellationToken ct)
    {
        var prefix = mqtt.TopicPrefix + "/";
        var discoveryPublisher = new DiscoveryPublisher(mqtt, config, clock);
        var connection = Connection = new(mqtt.Broker(mqtt.ClientId), clock, logger)
        {
            Will = new(prefix + "available", "offline", 1, retain: true),
            Subscriptions = [.. CommandTopics.Select(topic => prefix + topic), .. discoveryPublisher.Subscriptions],
            Receive = ReceiveAsync,
        };
        var snapshots = new SnapshotPublisher(mqtt, connection, config, pictures);
        connection.Publish(new(prefix + "available", "online", 1, retain: true));
        await Task.WhenAll(
            feed.FollowAsync(Publish, ct),
            loops.EachAsync(current => current.Cameras.Keys.Select(camera => (camera, camera)), WatchEventsAsync, ct),
            loops.KeepAsync("Home Assistant's discovery", running => discoveryPublisher.RunAsync(connection, running), ct),
            loops.KeepAsync("MQTT's pictures", snapshots.RunAsync, ct),
            mqtt.Discovery is { Enabled: true, PictureInterval: > 0 and var seconds }
                ? loops.KeepAsync("MQTT's pictures", running => snapshots.RefreshAsync(seconds, clock, running), ct)
                : Task.CompletedTask,
            connection.RunAsync(ct));
        Connection = null;

        Task WatchEventsAsync(string name, string camera, CancellationToken running) =>
            bus.WatchAsync(Topics.Events, camera, snapshots.NoteAsync, running);

        void Publish(FeedMessage message)
        {
            var text = Convert.ToString(message.Payload, CultureInfo.InvariantCulture)!;
            var packet = new MqttMessage(prefix + message.Topic, text, mqtt.Qos, message.Lifetime == Lifetime.Retained);
            if (message.Lifetime == Lifetime.News)
                Connection?.Publish(packet);
            else
                Connection?.PublishState(packet);
        }

        Task ReceiveAsync(MqttMessage message, CancellationToken running)
        {
            if (discoveryPublisher.Takes(message, Connection!))
                return Task.CompletedTask;
            var (topic, payload) = (message.Topic[prefix.Length..], message.Command());
            return commands.ObeyAsync(message.Topic, payload, async () =>
            {
                if (topic != "onConnect")
                    await retained.RunUnlessRepeatedAsync(message, () => commands.RunAsync(topic, payload, running), running);
                else if (feed.Activity() is { } activity)
                    Publish(activity);
            });
        }
    }
}
