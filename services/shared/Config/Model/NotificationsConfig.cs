using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record NotificationsConfig
{
    [Description("Whether alerts are sent, for cameras that do not say. Faults are reported either way.")]
    public bool Enabled { get; init; } = true;

    [Description("Whether faults that no rule is about are sent. When false, only rules send faults.")]
    public bool Faults { get; init; } = true;

    [Description("The address at which people reach Egret, for links. Absent: the one at which an admin opens these pages.")]
    public string? BaseUrl { get; init; }

    [Description("The time zone of hours and messages, such as Europe/London. Absent: the server's, or if UTC, an admin's.")]
    public string? Timezone { get; init; }

    [Description("The cooldown of rules that have none.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double Cooldown { get; init; }

    [Description("Seconds for which a camera must be offline before that is reported.")]
    [Range(0.0, 86400), Unit("seconds")]
    public double OfflineAfter { get; init; } = 60;

    [Description("Where messages can go, by name.")]
    public IReadOnlyDictionary<string, ChannelConfig> Channels { get; init; } = new Dictionary<string, ChannelConfig>();

    [Description("What is sent where, by name. Absent: every alert goes to every channel.")]
    public IReadOnlyDictionary<string, NotificationRule> Rules { get; init; } = new Dictionary<string, NotificationRule>();

    /// <summary>Whether paths can be added to it, and it holds no password.</summary>
    public static bool IsLinkAddress(string text) => text.Length <= 2000 && !text.Any(char.IsControl)
        && Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" };
}

public sealed record CameraNotifications
{
    [Description("Whether this camera's alerts are sent, until its switch is used.")]
    public bool Enabled { get; init; } = true;

    [Description("Whether this camera's faults are sent when no rule is about them.")]
    public bool Faults { get; init; } = true;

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

    /// <summary>A node chooses the letter case of its cameras' names, so that does not count.</summary>
    public bool IsAbout(string camera) => Cameras.Count == 0 || Cameras.Contains(camera, StringComparer.OrdinalIgnoreCase);
}

public enum Trigger
{
    Alert,
    Detection,
    CameraOffline,
    DiskFailed,
    NodeSilent,
    DetectionFailed,
    ChannelFailed,
    StorageWarning,
    SystemFailed,
}
