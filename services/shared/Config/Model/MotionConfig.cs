using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Egret.Config;

public sealed record MotionConfig
{
    [Description("Whether the video is analysed at all. Detection needs it.")]
    public bool Enabled { get; init; } = true;

    [Description("The change in brightness, 1 to 255, at which a pixel has moved.")]
    [Range(1, 255)]
    public int Threshold { get; init; } = 30;

    [Description("The smallest patch of motion that counts, in pixels of a picture 100 high.")]
    [Unit("pixels")]
    public int ContourArea { get; init; } = 10;

    [Description("The share of the picture which, changed at once, is a change of light and not motion.")]
    [Range(0.0, 1)]
    public double LightningThreshold { get; init; } = 0.8;

    [Description("Seconds without motion after which the motion topic turns OFF.")]
    [Unit("seconds")]
    public double MqttOffDelay { get; init; } = 30;

    [Description("Areas in which motion is ignored.")]
    public IReadOnlyList<Polygon> Mask { get; init; } = [];
}
