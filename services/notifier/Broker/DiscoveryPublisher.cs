using Egret.Config;
using Egret.Mqtt;
using Egret.Platform;

namespace Egret.Notifier.Broker;

/// <summary>Keeps the discovery messages on the broker in step with the config, also those that an earlier run left.</summary>
internal sealed class DiscoveryPublisher(MqttConfig mqtt, LiveConfig config, TimeProvider clock)
{
    // Home Assistant takes a moment to subscribe to what it has just learnt of.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(3);

    private readonly HomeAssistantDiscovery discovery = new(mqtt);
    private readonly WakeSignal newcomer = new(clock);
    private volatile Dictionary<string, string>? announced;

    public IEnumerable<string> Subscriptions => [BirthTopic, discovery.Filter];

    private string BirthTopic => $"{mqtt.Discovery.Prefix}/status";

    public Task RunAsync(MqttConnection connection, CancellationToken ct) =>
        Task.WhenAll(AnnounceAsync(connection, ct), GreetAsync(connection, ct));

    /// <summary>False for a message that is not about discovery.</summary>
    public bool Takes(MqttMessage message, MqttConnection connection)
    {
        if (message.Topic == BirthTopic)
        {
            if (message.Payload.Span.SequenceEqual("online"u8))
                newcomer.Set();
            return true;
        }

        if (!message.Topic.EndsWith("/config", StringComparison.Ordinal))
            return false;
        // Its own announcements come back too, each time that the broker has got them afresh.
        if (announced?.ContainsKey(message.Topic) != false)
            newcomer.Set();
        else if (message.Retain)
            connection.Publish(new(message.Topic, "", 1, retain: true));
        return true;
    }

    private async Task AnnounceAsync(MqttConnection connection, CancellationToken ct)
    {
        for (var current = config.Current; ; current = await config.NextAsync(current, ct))
        {
            var before = announced ?? [];
            var now = announced = mqtt.Discovery.Enabled ? discovery.Of(current) : [];
            foreach (var topic in before.Keys.Union(now.Keys))
            {
                if (before.GetValueOrDefault(topic) != now.GetValueOrDefault(topic))
                    connection.Publish(new(topic, now.GetValueOrDefault(topic, ""), 1, retain: true));
            }
        }
    }

    // Counts and motion are not retained, and would be unknown until they next change.
    private async Task GreetAsync(MqttConnection connection, CancellationToken ct)
    {
        while (true)
        {
            await newcomer.WaitAsync(Timeout.InfiniteTimeSpan, ct);
            await Task.Delay(Settling, clock, ct);
            connection.RepeatStates();
        }
    }
}
