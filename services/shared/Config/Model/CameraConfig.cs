using System.ComponentModel;

namespace Egret.Config;

public sealed record CameraConfig
{
    [Description("The camera's key under cameras: letters, digits, _ and -.")]
    public string Name { get; init; } = "";

    [Description("What the pages call it. Absent: its key.")]
    public string? FriendlyName { get; init; }

    [Description("When false, the camera is not connected to. Its footage and events stay.")]
    public bool Enabled { get; init; } = true;

    [Description("Where the video comes from.")]
    public FfmpegConfig Ffmpeg { get; init; } = new();

    [Description("How the video is analysed.")]
    public DetectConfig Detect { get; init; } = new();

    [Description("What counts as motion.")]
    public MotionConfig Motion { get; init; } = new();

    [Description("Which objects are tracked.")]
    public ObjectsConfig Objects { get; init; } = new();

    [Description("Named areas of the picture.")]
    public IReadOnlyDictionary<string, ZoneConfig> Zones { get; init; } = new Dictionary<string, ZoneConfig>();

    [Description("Which objects are alerts, and which are detections.")]
    public ReviewConfig Review { get; init; } = new();

    [Description("What is recorded, and how long it is kept.")]
    public RecordConfig Record { get; init; } = new();

    [Description("The picture that is stored with each event.")]
    public SnapshotsConfig Snapshots { get; init; } = new();

    [Description("The picture of each label that is published on MQTT.")]
    public MqttPictureConfig Mqtt { get; init; } = new();

    [Description("Whether and how often its alerts are sent.")]
    public CameraNotifications Notifications { get; init; } = new();

    [Description("Its place on the pages.")]
    public CameraUi Ui { get; init; } = new();

    [Description("Its video with boxes and zones drawn in.")]
    public WatsorOutputs Watsor { get; init; } = new();
}
