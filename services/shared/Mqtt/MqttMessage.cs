using System.Text;

namespace Egret.Mqtt;

public sealed record MqttMessage(string Topic, ReadOnlyMemory<byte> Payload, int Qos = 0, bool Retain = false)
{
    public MqttMessage(string topic, string text, int qos = 0, bool retain = false)
        : this(topic, Encoding.UTF8.GetBytes(text), qos, retain)
    {
    }

    public string Text => Encoding.UTF8.GetString(Payload.Span);
}
