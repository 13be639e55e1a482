using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Egret.Config;

public sealed record MqttConfig : BrokerConfig
{
    [Description("Whether the broker is used."), JsonPropertyOrder(-2)]
    public bool Enabled { get; init; } = true;

    [Description("The first part of every topic.")]
    public string TopicPrefix { get; init; } = "frigate";

    [Description("The name by which the broker knows this client.")]
    public string ClientId { get; init; } = "frigate";

    [Description("Seconds between messages with statistics.")]
    [Unit("seconds")]
    public int StatsInterval { get; init; } = 60;

    [Description("The quality of service: 0, 1 or 2.")]
    [Range(0, 2)]
    public int Qos { get; init; }

    [Description("Whether the connection is encrypted. Naming a certificate turns that on too.")]
    public bool Tls { get; init; }

    [Description("A file with the certificates that vouch for the broker.")]
    public string? TlsCaCerts { get; init; }

    [Description("A file with this client's certificate.")]
    public string? TlsClientCert { get; init; }

    [Description("A file with that certificate's key.")]
    public string? TlsClientKey { get; init; }

    [Description("Whether the name in the broker's certificate goes unchecked.")]
    public bool TlsInsecure { get; init; }

    [Description("The messages by which Home Assistant finds the cameras, sensors and switches.")]
    public DiscoveryConfig Discovery { get; init; } = new();
}

public sealed record DiscoveryConfig
{
    [Description("Whether they are published. When false, those published earlier are withdrawn.")]
    public bool Enabled { get; init; } = true;

    [Description("The first part of their topics.")]
    public string Prefix { get; init; } = "homeassistant";

    [Description("Seconds between each camera's pictures, beside one for every new object. 0: only those.")]
    [Range(0, 86400), Unit("seconds")]
    public int PictureInterval { get; init; } = 300;
}

public sealed record MqttPictureConfig
{
    [Description("Whether it is published.")]
    public bool Enabled { get; init; } = true;

    [Description("Whether the object's box is drawn on it.")]
    public bool BoundingBox { get; init; } = true;

    [Description("Whether the time is drawn on it.")]
    public bool Timestamp { get; init; } = true;

    [Description("Whether it is cropped to the object.")]
    public bool Crop { get; init; } = true;

    [Description("Its height in pixels, at most.")]
    [Range(16, 16384), Unit("pixels")]
    public int Height { get; init; } = 270;

    [Description("Its JPEG quality, up to 100.")]
    [Range(0, 100)]
    public int Quality { get; init; } = 70;

    [Description("When set, only objects that entered one of these zones are shown.")]
    public IReadOnlyList<string> RequiredZones { get; init; } = [];
}
