using Egret.Config;
using Egret.Mqtt;
using Egret.Store.Switches;

namespace Egret.Notifier.Broker;

internal static class BrokerSettings
{
    /// <summary>Null unless a broker is to be used.</summary>
    public static MqttConfig? Of(EgretConfig config) => config.Mqtt is { Enabled: true, Host.Length: > 0 } mqtt ? mqtt : null;

    public static MqttBroker Broker(this MqttConfig mqtt, string clientId) => MqttBroker.For(mqtt, clientId) with
    {
        Tls = mqtt.Tls || (mqtt.TlsCaCerts ?? mqtt.TlsClientCert) is not null
            ? new(mqtt.TlsCaCerts, mqtt.TlsClientCert, mqtt.TlsClientKey, mqtt.TlsInsecure)
            : null,
    };

    /// <summary>Its text, but no more than shows that it is too long.</summary>
    public static string Command(this MqttMessage message) =>
        (message with { Payload = message.Payload[..Math.Min(message.Payload.Length, SwitchCommands.LongestPayload * 4)] }).Text;
}
