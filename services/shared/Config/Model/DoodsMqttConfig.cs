using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Egret.Config;

public sealed record DoodsMqttConfig
{
    [Description("The broker.")]
    public DoodsBroker Broker { get; init; } = new();

    [Description("The topics for single requests. Absent: none are taken.")]
    public DoodsTopics? Api { get; init; }

    [Description("The streams that are watched all the time.")]
    public IReadOnlyList<DoodsStream> Requests { get; init; } = [];

    [Description("Whether metrics are served on the API's port.")]
    public bool Metrics { get; init; } = true;
}

public sealed record DoodsBroker : BrokerConfig
{
    [Description("Its name or address."), JsonPropertyOrder(-2)]
    public override string? Host { get; init; } = "localhost";

    [Description("Its port."), JsonPropertyOrder(-2)]
    public override int Port { get; init; } = 1883;
}

public sealed record DoodsTopics
{
    [Description("Where requests arrive, as the JSON of POST /detect.")]
    public string RequestTopic { get; init; } = "doods2/request_topic";

    [Description("Where they are answered.")]
    public string ResponseTopic { get; init; } = "doods2/response_topic";
}

public sealed record DoodsStream
{
    [Description("Its name in topics.")]
    public string? Id { get; init; }

    [Description("The stream's URL.")]
    public Source? Data { get; init; }

    [Description("The detector to ask.")]
    public string DetectorName { get; init; } = "default";

    [Description("The least time between two results.")]
    [Unit("seconds")]
    [Range(0.0, 86400)]
    public double Throttle { get; init; }

    [Description("jpeg or png, to have the picture published too.")]
    public string? Image { get; init; }

    [Description("What is done to each picture first: grayscale.")]
    public IReadOnlyList<string> Preprocess { get; init; } = [];

    [Description("The least confidence, from 0 to 100, by label. * stands for every other label.")]
    public IReadOnlyDictionary<string, double> Detect { get; init; } = new Dictionary<string, double>();

    [Description("Parts of the picture with thresholds of their own.")]
    public IReadOnlyList<DoodsRegionConfig> Regions { get; init; } = [];

    [Description("Whether each object is published by itself, under its region and label.")]
    public bool SeparateDetections { get; init; }

    [Description("Whether the picture of a separate detection is cut down to its box.")]
    public bool Crop { get; init; }

    [Description("Whether pictures go to doods/image as they are, in place of base64 in the result.")]
    public bool BinaryImages { get; init; }
}

public sealed record DoodsRegionConfig
{
    [Description("Its name in results and topics.")]
    public string? Id { get; init; }

    [Description("Its top edge, as a fraction of the picture.")]
    public double Top { get; init; }

    [Description("Its left edge.")]
    public double Left { get; init; }

    [Description("Its bottom edge.")]
    public double Bottom { get; init; } = 1;

    [Description("Its right edge.")]
    public double Right { get; init; } = 1;

    [Description("The least confidence, from 0 to 100, by label.")]
    public IReadOnlyDictionary<string, double> Detect { get; init; } = new Dictionary<string, double>();

    [Description("Whether an object must lie wholly inside it.")]
    public bool Covers { get; init; }
}
