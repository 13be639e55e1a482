using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record NotificationsConfig
{
    [Description("Whether alerts are armed, until the switch is used. Faults are reported either way.")]
    public bool Enabled { get; init; } = true;

    [Description("The address at which people reach Egret, for links. Absent: the --listen address.")]
    public string? BaseUrl { get; init; }

    [Description("The time zone of hours and of the times in messages, such as Europe/London. Absent: the server's.")]
    public string? Timezone { get; init; }

    [Description("The cooldown of rules that have none.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double Cooldown { get; init; }

    [Description("Seconds for which a camera must be offline before that is reported.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double OfflineAfter { get; init; } = 60;

    [Description("Where messages can go, by name.")]
    public IReadOnlyDictionary<string, ChannelConfig> Channels { get; init; } = new Dictionary<string, ChannelConfig>();

    [Description("What is sent where, by name. Absent: every alert and fault goes to every channel.")]
    public IReadOnlyDictionary<string, NotificationRule> Rules { get; init; } = new Dictionary<string, NotificationRule>();
}

public sealed record CameraNotifications
{
    [Description("Whether this camera's alerts are sent, until its switch is used.")]
    public bool Enabled { get; init; } = true;

    [Description("For this camera, the cooldown of rules that have none.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double? Cooldown { get; init; }
}

public sealed record NotificationRule
{
    [Description("What it is about.")]
    public IReadOnlyList<Trigger> On { get; init; } = [Trigger.Alert];

    [Description("The cameras that it is about. Absent: all.")]
    public IReadOnlyList<string> Cameras { get; init; } = [];

    [Description("The labels that it is about. Absent: all.")]
    public IReadOnlyList<string> Labels { get; init; } = [];

    [Description("When set, the object must have entered one of these zones.")]
    public IReadOnlyList<string> Zones { get; init; } = [];

    [Description("When it applies, such as 22:00-06:00 or mon-fri 09:00-17:00. Absent: always.")]
    public IReadOnlyList<string> Hours { get; init; } = [];

    [Description("Seconds after a message in which it sends no other about the same camera.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double? Cooldown { get; init; }

    [Description("Where its messages go. Absent: every channel.")]
    public IReadOnlyList<string> Channels { get; init; } = [];
}

public enum Trigger
{
    Alert,
    Detection,
    CameraOffline,
    DiskFailed,
    NodeSilent,
}
