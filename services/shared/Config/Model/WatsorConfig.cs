using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Egret.Config;

public sealed record WatsorConfig
{
    [Description("Watsor's HTTP routes. Absent: they are not served.")]
    public WatsorHttp? Http { get; init; }

    [Description("Whether Watsor's topics are published on the MQTT broker.")]
    public bool MqttTopics { get; init; }
}

public sealed record WatsorHttp
{
    [Description("Their port, on the address of --listen.")]
    [Range(1, 65535)]
    public int Port { get; init; } = 8080;

    [Description("The user that they ask for. Absent: any.")]
    public Secret? Username { get; init; }

    [Description("That user's password. Absent: see sign_in.")]
    public Secret? Password { get; init; }

    [Description("Whether they need Egret's sign-in while they have no password. When false, anyone can then watch.")]
    public bool SignIn { get; init; } = true;
}

/// <summary>One camera's video with boxes and zones drawn in.</summary>
public sealed record WatsorOutputs
{
    [Description("The arguments of the ffmpeg that encodes it: for its input before -i, and for its output after.")]
    [JsonConverter(typeof(ArgumentsConverter))]
    public IReadOnlyList<string> Encoder { get; init; } = [];

    [Description("A file or URL that the encoder writes to, all the time. Absent: it serves MPEG-TS, while someone watches.")]
    public Secret? Output { get; init; }

    [Description("The folder that the encoder runs in, where relative paths start. Absent: the config file's.")]
    public string? Folder { get; init; }

    [Description("The most frames that are drawn a second.")]
    [Range(0.1, 120), Unit("frames a second")]
    public double Fps { get; init; } = 10;
}
