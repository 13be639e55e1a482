using System.ComponentModel;
using System.Text.Json.Serialization;

namespace Egret.Config;

/// <summary>The effective config: checked, with defaults filled in and global sections inherited by each camera.</summary>
public sealed record EgretConfig
{
    [Description("The cameras, by name.")]
    public IReadOnlyDictionary<string, CameraConfig> Cameras { get; init; } = new Dictionary<string, CameraConfig>();

    [Description("The detection model.")]
    public ModelConfig Model { get; init; } = new();

    [Description("The devices that run it, by name. Absent: the CPU, and every GPU and Coral that is found.")]
    public IReadOnlyDictionary<string, DeviceConfig> Detectors { get; init; } = new Dictionary<string, DeviceConfig>();

    [Description("Who may use the API, the pages and the restream.")]
    public AuthConfig Auth { get; init; } = new();

    [Description("Single sign-on by a reverse proxy, which names the user in a header.")]
    public ProxyConfig Proxy { get; init; } = new();

    [Description("HTTPS for the pages and the API.")]
    public TlsConfig Tls { get; init; } = new();

    [Description("How much of the disk recordings may take.")]
    public StorageConfig Storage { get; init; } = new();

    [Description("The RTSP server that offers each camera to other programs.")]
    public RestreamConfig Restream { get; init; } = new();

    [Description("Conversion of recordings to H.264 for browsers that need it.")]
    public TranscodeProxyConfig TranscodeProxy { get; init; } = new();

    [Description("Links to video for a back office.")]
    public ClipApiConfig ClipApi { get; init; } = new();

    [Description("Alerts and faults by mail, webhook or ntfy.")]
    public NotificationsConfig Notifications { get; init; } = new();

    [Description("The web pages.")]
    public UiConfig Ui { get; init; } = new();

    [Description("Sets of cameras that the pages show together, by name.")]
    public IReadOnlyDictionary<string, CameraGroup> CameraGroups { get; init; } = new Dictionary<string, CameraGroup>();

    [Description("The MQTT broker.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public MqttConfig? Mqtt { get; init; }

    [Description("The DOODS API, through which other programs use the detector.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DoodsConfig? Doods { get; init; }

    [Description("The hub, which takes pictures and messages from imageZMQ senders such as edge nodes.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HubConfig? Hub { get; init; }

    [Description("The settings of Watsor's own interfaces.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public WatsorConfig? Watsor { get; init; }

    /// <summary>The file's global sections, as a camera without inputs. A camera that the hub adds has them.</summary>
    [JsonIgnore]
    public CameraConfig CameraDefaults => Defaults;

    // Not public, or it would be a key of the file.
    internal CameraConfig Defaults { get; init; } = new();
}
